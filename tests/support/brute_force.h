#ifndef TESTS_SUPPORT_BRUTE_FORCE_H_
#define TESTS_SUPPORT_BRUTE_FORCE_H_

#include <functional>
#include <vector>

namespace nashd {

// The least value on a dense grid, which is even across the range and geometric
// around each of `marks`, after zooming in on its lowest dips.
double BruteMinimum(const std::function<double(double)>& value, double low,
                    double high, const std::vector<double>& marks, int points);

}  // namespace nashd

#endif  // TESTS_SUPPORT_BRUTE_FORCE_H_
