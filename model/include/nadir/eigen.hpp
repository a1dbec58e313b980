// Eigen's matrices and rotations with expressions as their entries. See docs/modelling.md.
//
// No Eigen type crosses into the compiled library, so your version of Eigen and your -march need
// not match those that nadir was built with.
#pragma once

#include <nadir/eigen/geometry.hpp>
#include <nadir/eigen/operators.hpp>
#include <nadir/eigen/solvers.hpp>
#include <nadir/linalg.hpp>
#include <nadir/nadir.hpp>
