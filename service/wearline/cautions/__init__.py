"""Every warning that an answer can carry, each declared once: its code, severity, wording and remedy.

`kind` has the declaration. Each other module lists the warnings of one part of the service.
"""
