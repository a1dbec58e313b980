g3 1 1 0	# min bowl(x), an imported function
 1 0 1 0 0
 0 1
 0 0
 0 1 0
 0 1 0 1
 0 0 0 0 0
 0 1
 0 0
 0 0 0 0 0
F0 1 -1 bowl
O0 0
f0 1
v0
b
3
k0
G0 1
0 0
