"""The options that several verbs pass on to `funm`."""

import click

function_option = click.option(
    "-f",
    "--function",
    required=True,
    metavar="F",
    help="A name such as exp, or a formula in x such as 'x**(1/3)'.",
)
digits_option = click.option(
    "--digits", type=int, default=30, show_default=True, help="The digits to prove."
)
rho_option = click.option(
    "--rho", type=float, help="The width of a cluster of eigenvalues (the paper: 2)."
)
degree_option = click.option(
    "--degree", type=int, help="Fix the degree (the paper: 15), and prove what it achieves."
)
