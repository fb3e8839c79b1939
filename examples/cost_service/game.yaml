# Start the service first: examples/cost_service/server.py 127.0.0.1:7200
name: pumps
players:
  - name: "pump{i}"
    count: 3
    action: {min: 0, max: 50}
    cost: {grpc: "127.0.0.1:7200", timeout: 30s}
