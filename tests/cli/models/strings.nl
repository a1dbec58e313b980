g3 1 1 0	# min trough(x, "4 # ", y) + (x + y)^2, which has its minimum at x = 4 and y = -4
 2 0 1 0 0
 0 1
 0 0
 0 2 0
 0 1 0 1
 0 0 0 0 0
 0 2
 0 0
 0 0 0 0 0
F0 1 3 trough
O0 0
o0
f0 3
v0
h4:4 # 
v1
o5
o0
v0
v1
n2
b
3
3
G0 2
0 0
1 0
