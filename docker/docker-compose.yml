# Written by `nashctl compose`.
x-nashd: &nashd
  image: ${NASHD_IMAGE:-nashd}
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  # Ask no outside server about a player that is away, so that it fails at once.
  dns: [127.0.0.1]

services:
  coordinator:
    <<: *nashd
    build:
      context: '..'
      dockerfile: docker/Dockerfile
      args:
        BASE: ${NASHD_BASE:-debian:12-slim}
        BUILD_BASE: ${NASHD_BUILD_BASE:-debian:12-slim}
        EXTRA_PACKAGES: ''
    command: [nashd-coordinator, --listen, "0.0.0.0:7100", --insecure,
              --http, "0.0.0.0:7080", --state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:7100:7100", "127.0.0.1:7080:7080"]
    volumes: ["coordinator-state:/var/lib/nashd"]
  b1:
    <<: *nashd
    depends_on: [coordinator]
    command: [nashd, --game, /game/game.yaml, --player, "b1",
              --listen, "0.0.0.0:7100", --insecure,
              --coordinator, "coordinator:7100", --state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:7101:7100"]
    volumes: ["./players/b1:/game:ro", "b1-state:/var/lib/nashd"]
  b2:
    <<: *nashd
    depends_on: [coordinator]
    command: [nashd, --game, /game/game.yaml, --player, "b2",
              --listen, "0.0.0.0:7100", --insecure,
              --coordinator, "coordinator:7100", --state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:7102:7100"]
    volumes: ["./players/b2:/game:ro", "b2-state:/var/lib/nashd"]
  b3:
    <<: *nashd
    depends_on: [coordinator]
    command: [nashd, --game, /game/game.yaml, --player, "b3",
              --listen, "0.0.0.0:7100", --insecure,
              --coordinator, "coordinator:7100", --state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:7103:7100"]
    volumes: ["./players/b3:/game:ro", "b3-state:/var/lib/nashd"]
  b4:
    <<: *nashd
    depends_on: [coordinator]
    command: [nashd, --game, /game/game.yaml, --player, "b4",
              --listen, "0.0.0.0:7100", --insecure,
              --coordinator, "coordinator:7100", --state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:7104:7100"]
    volumes: ["./players/b4:/game:ro", "b4-state:/var/lib/nashd"]
  b5:
    <<: *nashd
    depends_on: [coordinator]
    command: [nashd, --game, /game/game.yaml, --player, "b5",
              --listen, "0.0.0.0:7100", --insecure,
              --coordinator, "coordinator:7100", --state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:7105:7100"]
    volumes: ["./players/b5:/game:ro", "b5-state:/var/lib/nashd"]

volumes:
  coordinator-state:
  b1-state:
  b2-state:
  b3-state:
  b4-state:
  b5-state:
