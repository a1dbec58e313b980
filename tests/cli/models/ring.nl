g3 1 1 0	# min (x - 2)^2 + (y - 2)^2 with x^2 + y^2 <= 2 and x - y = 0, so x = y = 1
 2 2 1 0 1	# variables, constraints, objectives, ranges, equalities
 1 1	# nonlinear constraints, objectives
 0 0	# network constraints
 2 2 2	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, imported functions, arithmetic, flags
 0 0 0 0 0	# integer variables
 4 2	# nonzeros in the Jacobian, the gradient
 0 0	# lengths of names
 0 0 0 0 0	# defined variables
C0
o0
o5
v0
n2
o5
v1
n2
C1
n0
O0 0
o0
o5
o0
v0
n-2
n2
o5
o0
v1
n-2
n2
x2
0 0.5
1 0.25
r
1 2
4 0
b
0 -10 10
3
k1
2
J0 2
0 0
1 0
J1 2
0 1
1 -1
G0 2
0 0
1 0
