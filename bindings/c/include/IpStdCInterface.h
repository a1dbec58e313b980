/* nadir behind the C interface of Ipopt 3.14. See docs/c.md.
 *
 * The problem is to minimise f(x), subject to g_L <= g(x) <= g_U and x_L <= x <= x_U. At a
 * solution, grad f + J^T mult_g - mult_x_L + mult_x_U = 0, where J is the Jacobian of g. */
#pragma once

#ifndef __cplusplus
#include <stdbool.h>
#endif

#include "IpoptConfig.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef double ipnumber;
typedef int ipindex;
typedef void* UserDataPtr;
typedef struct IpoptProblemInfo* IpoptProblem;

/* The names that programs for older releases use. */
typedef ipnumber Number;
typedef int Index;
typedef int Int;
typedef bool Bool;
#ifndef TRUE
#define TRUE (1)
#endif
#ifndef FALSE
#define FALSE (0)
#endif

enum ApplicationReturnStatus {
  Solve_Succeeded = 0,
  Solved_To_Acceptable_Level = 1,
  Infeasible_Problem_Detected = 2,
  Search_Direction_Becomes_Too_Small = 3,
  Diverging_Iterates = 4,
  User_Requested_Stop = 5,
  Feasible_Point_Found = 6,
  Maximum_Iterations_Exceeded = -1,
  Restoration_Failed = -2,
  Error_In_Step_Computation = -3,
  Maximum_CpuTime_Exceeded = -4,
  Maximum_WallTime_Exceeded = -5,
  Not_Enough_Degrees_Of_Freedom = -10,
  Invalid_Problem_Definition = -11,
  Invalid_Option = -12,
  Invalid_Number_Detected = -13,
  Unrecoverable_Exception = -100,
  NonIpopt_Exception_Thrown = -101,
  Insufficient_Memory = -102,
  Internal_Error = -199
};

enum AlgorithmMode { RegularMode = 0, RestorationPhaseMode = 1 };

/* Each of these five returns false where its function is undefined, and the solver then tries
 * another point. new_x is false if the last call of any of them had the same x. */
typedef bool (*Eval_F_CB)(ipindex n, ipnumber* x, bool new_x, ipnumber* obj_value,
                          UserDataPtr user_data);
typedef bool (*Eval_Grad_F_CB)(ipindex n, ipnumber* x, bool new_x, ipnumber* grad_f,
                               UserDataPtr user_data);
typedef bool (*Eval_G_CB)(ipindex n, ipnumber* x, bool new_x, ipindex m, ipnumber* g,
                          UserDataPtr user_data);
/* If `values` is NULL, these two give the places of their entries in iRow and jCol, and x is NULL.
 * Values at a repeated place are added. */
typedef bool (*Eval_Jac_G_CB)(ipindex n, ipnumber* x, bool new_x, ipindex m, ipindex nele_jac,
                              ipindex* iRow, ipindex* jCol, ipnumber* values,
                              UserDataPtr user_data);
/* One triangle of the Hessian of obj_factor * f + sum(lambda[i] * g[i]). */
typedef bool (*Eval_H_CB)(ipindex n, ipnumber* x, bool new_x, ipnumber obj_factor, ipindex m,
                          ipnumber* lambda, bool new_lambda, ipindex nele_hess, ipindex* iRow,
                          ipindex* jCol, ipnumber* values, UserDataPtr user_data);

/* Sees each iterate, and stops the solve by returning false. */
typedef bool (*Intermediate_CB)(ipindex alg_mod, ipindex iter_count, ipnumber obj_value,
                                ipnumber inf_pr, ipnumber inf_du, ipnumber mu, ipnumber d_norm,
                                ipnumber regularization_size, ipnumber alpha_du, ipnumber alpha_pr,
                                ipindex ls_trials, UserDataPtr user_data);

/* Copies the bounds. index_style is 0 if places count from 0, and 1 if from 1, as in Fortran.
 * Returns NULL if a size is impossible, or if a bound or callback that is needed is NULL. */
IpoptProblem CreateIpoptProblem(ipindex n, const ipnumber* x_L, const ipnumber* x_U, ipindex m,
                                const ipnumber* g_L, const ipnumber* g_U, ipindex nele_jac,
                                ipindex nele_hess, ipindex index_style, Eval_F_CB eval_f,
                                Eval_G_CB eval_g, Eval_Grad_F_CB eval_grad_f,
                                Eval_Jac_G_CB eval_jac_g, Eval_H_CB eval_h);
void FreeIpoptProblem(IpoptProblem problem);

/* For an unknown name or a wrong value, these print the reason, change nothing and return false. */
bool AddIpoptStrOption(IpoptProblem problem, const char* keyword, const char* value);
bool AddIpoptNumOption(IpoptProblem problem, const char* keyword, ipnumber value);
bool AddIpoptIntOption(IpoptProblem problem, const char* keyword, ipindex value);

/* Empties the file, which then gets the log of each solve. */
bool OpenIpoptOutputFile(IpoptProblem problem, const char* file_name, int print_level);
/* Copies factors for nlp_scaling_method=user-scaling. NULL stands for factors of 1. */
bool SetIpoptProblemScaling(IpoptProblem problem, ipnumber obj_scaling, const ipnumber* x_scaling,
                            const ipnumber* g_scaling);
/* NULL removes the callback. */
bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB intermediate_cb);

/* x holds the start, and gets the last point. Any of the five other outputs may be NULL. With
 * warm_start_init_point=yes, the three arrays of multipliers hold a start too. */
enum ApplicationReturnStatus IpoptSolve(IpoptProblem problem, ipnumber* x, ipnumber* g,
                                        ipnumber* obj_val, ipnumber* mult_g, ipnumber* mult_x_L,
                                        ipnumber* mult_x_U, UserDataPtr user_data);

/* These two work during the intermediate callback, and otherwise return false. They skip each
 * output that is NULL. `scaled` applies the factors of user-scaling, if that is on. */
bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, ipindex n, ipnumber* x,
                            ipnumber* z_L, ipnumber* z_U, ipindex m, ipnumber* g, ipnumber* lambda);
bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, ipindex n,
                               ipnumber* x_L_violation, ipnumber* x_U_violation,
                               ipnumber* compl_x_L, ipnumber* compl_x_U, ipnumber* grad_lag_x,
                               ipindex m, ipnumber* nlp_constraint_violation, ipnumber* compl_g);

/* Gives the numbers of IpoptConfig.h. */
void GetIpoptVersion(int* major, int* minor, int* release);

#ifdef __cplusplus
}
#endif
