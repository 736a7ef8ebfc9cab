"""The library's entry points. They check their arguments, and call the layers below."""
