"""The HTML in assets/, as templates that escape whatever they are given."""

from jinja2 import Environment, FunctionLoader

from dashboard.common.resources import asset

TEMPLATES = Environment(loader=FunctionLoader(asset), autoescape=True)
