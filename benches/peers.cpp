// The rank of a sparse matrix by the methods that flexion is compared with, on one thread.
//
//   peers dense|sparse|spqr|spqr-transposed FILE
//
// FILE has the counts of rows and columns, then a row, a column and a value a line. Prints the rank and
// the seconds that the factorisation took.
#include <Eigen/Dense>
#include <Eigen/SparseQR>
#include <SuiteSparseQR.hpp>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace {

using Sparse = Eigen::SparseMatrix<double, Eigen::ColMajor, SuiteSparse_long>;

// The paper's.
constexpr double TOLERANCE = 1e-7;

Sparse read(const char* path) {
  std::ifstream file(path);
  long rows = 0, columns = 0, row = 0, column = 0;
  double value = 0;
  file >> rows >> columns;
  std::vector<Eigen::Triplet<double>> entries;
  while (file >> row >> column >> value) {
    entries.emplace_back(row, column, value);
  }
  Sparse matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

template <typename Factor> void report(Factor factor) {
  const auto start = std::chrono::steady_clock::now();
  const long rank = factor();
  if (rank < 0) {
    std::exit(1); // SuiteSparseQR ran out of memory
  }
  std::cout << rank << ' ' << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << '\n';
}

// Q is discarded, which is the quickest way to ask it for a rank.
long suiteSparseRank(Sparse& matrix) {
  cholmod_common common;
  cholmod_l_start(&common);
  common.print = 0;
  cholmod_sparse view{};
  view.nrow = matrix.rows();
  view.ncol = matrix.cols();
  view.nzmax = matrix.nonZeros();
  view.p = matrix.outerIndexPtr();
  view.i = matrix.innerIndexPtr();
  view.x = matrix.valuePtr();
  view.itype = CHOLMOD_LONG;
  view.xtype = CHOLMOD_REAL;
  view.sorted = view.packed = 1;
  cholmod_sparse* factor = nullptr;
  SuiteSparse_long* order = nullptr;
  return SuiteSparseQR<double>(SPQR_ORDERING_DEFAULT, TOLERANCE, 0, &view, &factor, &order, &common);
}

} // namespace

int main(int count, char** arguments) {
  const std::string method = count == 3 ? arguments[1] : "";
  Sparse matrix = method.empty() ? Sparse() : read(arguments[2]);
  if (method == "dense") {
    const Eigen::MatrixXd dense(matrix);
    report([&] { return Eigen::ColPivHouseholderQR<Eigen::MatrixXd>(dense).setThreshold(TOLERANCE).rank(); });
  } else if (method == "sparse") {
    const Eigen::SparseMatrix<double> narrow(matrix);
    Eigen::SparseQR<Eigen::SparseMatrix<double>, Eigen::COLAMDOrdering<int>> factors;
    factors.setPivotThreshold(TOLERANCE);
    report([&] {
      factors.compute(narrow);
      return factors.rank();
    });
  } else if (method == "spqr" || method == "spqr-transposed") {
    Sparse chosen = method == "spqr" ? matrix : Sparse(matrix.transpose());
    report([&] { return suiteSparseRank(chosen); });
  } else {
    std::cerr << "usage: peers dense|sparse|spqr|spqr-transposed FILE\n";
    return 2;
  }
}
