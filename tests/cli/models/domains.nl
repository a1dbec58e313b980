g3 1 1 0	# min log(a) + b^2 with sqrt(b) >= 1, shared * a <= 9 and c^3 <= 8; shared = log(c)
 3 3 1 0 0
 3 1
 0 0
 3 2 2
 0 0 0 1
 0 0 0 0 0
 4 2
 0 0
 0 1 0 0 0
V3 0 0
o43
v2
C0
o39
v1
C1
o2
v3
v0
C2
o5
v2
n3
O0 0
o0
o43
v0
o5
v1
n2
x3
0 1
1 -1
2 1
r
2 1
1 9
1 8
b
3
3
3
k2
1
2
J0 1
1 0
J1 2
0 0
2 0
J2 1
2 0
G0 2
0 0
1 0
