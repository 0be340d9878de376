"""Prints the public names of the Python kit in the given folder, in the form that list.js explains."""

import inspect
import sys

sys.path.insert(0, sys.argv[1])

import ddlib
import deepdive


def is_in_kit(value):
    """False for what ddlib only imports for its own use. Constants have no module."""
    home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "ddlib")
    if home.startswith("deepdive."):
        return value.__name__ in deepdive.__all__
    return home.split(".")[0] == "ddlib"


def public_names(holder):
    return [name for name in vars(holder) if not name.startswith("_")]


def print_parameters(path, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters, 1):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            print(path, "*args" if parameter.kind == parameter.VAR_POSITIONAL else "**kwargs")
            continue
        # Callers may pass it by position or by name, so both are part of the interface.
        word = f"arg{position}:{parameter.name}"
        print(path, word + " (required)" * (parameter.default is parameter.empty))


def print_value(path, value):
    print(path)
    if not is_in_kit(value):
        return
    if inspect.ismodule(value):
        # As in `from ddlib.util import over`.
        for name in public_names(value):
            if is_in_kit(getattr(value, name)):
                print(path, "." + name)
    elif inspect.isfunction(value):
        print_parameters(path, value)
    elif inspect.isclass(value):
        if "__init__" in vars(value) or "__new__" in vars(value):
            print_parameters(path, value)
        for name in public_names(value):
            print_value(f"{path} .{name}", getattr(value, name))


for name in deepdive.__all__:
    print_value(f"deepdive .{name}", getattr(deepdive, name))
for name in public_names(ddlib):
    value = getattr(ddlib, name)
    if is_in_kit(value):
        print_value(f"ddlib .{name}", value)
