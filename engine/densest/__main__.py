from densest._cli import main

main()
