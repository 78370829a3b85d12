from closedform.cli import main

main(prog_name="closedform")
