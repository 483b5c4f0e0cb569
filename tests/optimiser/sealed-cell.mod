# An exported closure only reads its cell, so the cell is known to clients.
# lacks: call *
import Lib.Input
import Lib.Knot
do println (Knot.sealed Input.size)
