add_subdirectory(result)
add_subdirectory(client)
add_subdirectory(local)
add_subdirectory(cli)
