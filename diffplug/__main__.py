from diffplug.cli import main

main()
