from densest_command import main

main()
