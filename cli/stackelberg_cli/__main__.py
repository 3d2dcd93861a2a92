from stackelberg_cli import main

main()
