// A program of someone who uses nadir. It prints the minimum, -0.75.
#include <iostream>
#include <nadir/nadir.hpp>

int main() {
  nadir::Model model;
  auto x = model.variable();
  auto y = model.variable();
  model.minimize(x * x - y * y + pow(y, 4) / 4);
  model.subject_to(x * x + y * y <= 1);
  std::cout << nadir::solve(model).objective << '\n';
}
