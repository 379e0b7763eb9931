"""The standard set. Records rest on its instances, so nothing here may ever change what it makes.

It therefore shares no rule with the rest of the generator. It computes in integers only, has its own random numbers,
and breaks every tie by a node's position, so that neither a machine nor a library's version has a say.
"""
