from .solver import main

main()
