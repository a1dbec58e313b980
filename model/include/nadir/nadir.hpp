// Everything that nadir offers.
#pragma once

#include <nadir/check_derivatives.hpp>
#include <nadir/conflict.hpp>
#include <nadir/estimates.hpp>
#include <nadir/least_squares.hpp>
#include <nadir/losses.hpp>
#include <nadir/model.hpp>
#include <nadir/options.hpp>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <nadir/solver.hpp>
