from surefoot_server.main import main

main()
