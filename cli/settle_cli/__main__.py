from settle_cli.main import main

main()
