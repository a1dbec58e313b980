g3 1 1 0	# Each kind of segment and of operator, as a seed for the fuzzer
 3 3 1 1 1
 2 1
 0 0
 3 3 3
 0 0 0 1
 0 0 0 0 0
 6 3
 0 0
 1 1 0 0 0
S4 1 scaling_factor
0 2.5
S1 1 scaling_factor
1 4
S4 1 ipopt_zL_in
1 0.5
V3 2 0
0 2
1 -1
o41
v2
V4 0 0
o2
v3
o44
v3
C0
o54
3
o35
o21
o22
v0
n1
o34
o28
v1
s7
o5
v0
n2
o39
v1
o64
2
n-1
n0.5
l2
v2
o12
2
v4
o15
v0
C1
o3
v3
o0
n1
o80
v1
n1.5
C2
n0
O0 1
o16
o0
o5
v4
n2
o48
o79
v0
o6
v1
o13
v2
d1
0 0.5
x3
0 0.3
1 1.2
2 -0.4
r
0 -5 5
1 3
4 1
b
0 -2 2
2 0.1
3
k2
2
4
J0 3
0 0
1 0
2 0
J1 2
1 0
2 1
J2 1
0 1
G0 3
0 0
1 0
2 0.5
