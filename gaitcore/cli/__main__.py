from gaitcore.cli import main

main()
