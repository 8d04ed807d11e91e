#include "io/files/output_moves.hpp"

#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

struct Plan {
  std::vector<Move> moves;
  std::size_t new_names;  ///< These come first, as only they need room on the disk, and they can be undone.
};

/// Returns 0 or an error number. It makes system calls and nothing else, as a child of many threads must.
int carry_out(const Plan& plan) {
  for (std::size_t done = 0; done < plan.moves.size(); ++done) {
    const auto& [from, to] = plan.moves[done];
    if (from.empty() ? unlink(to.c_str()) == 0 || errno == ENOENT
                     : std::rename(from.c_str(), to.c_str()) == 0)
      continue;
    const int error = errno;
    for (std::size_t i = 0; done <= plan.new_names && i < done; ++i)
      std::rename(plan.moves[i].to.c_str(), plan.moves[i].from.c_str());
    return error;
  }
  return 0;
}

/// The child is in a session of its own, which no signal to this process or its group reaches. It shares this
/// one's memory, and so costs nothing however large that is.
int carry_out_in_child(Plan& plan) {
  std::vector<char> stack(std::size_t{1} << 18);
  const auto work = [](void* argument) {
    setsid();
    return carry_out(*static_cast<const Plan*>(argument));
  };
  sigset_t all{};
  sigset_t earlier{};
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &earlier);
  const pid_t child = clone(work, stack.data() + stack.size(), CLONE_VM | CLONE_VFORK, &plan);
  int status = 0;
  const int error = child < 0                                                       ? carry_out(plan)
                    : waitpid(child, &status, __WALL) == child && WIFEXITED(status) ? WEXITSTATUS(status)
                                                                                    : EINTR;
  pthread_sigmask(SIG_SETMASK, &earlier, nullptr);
  return error;
}

}  // namespace

std::error_code move_together(std::vector<Move> moves) {
  std::error_code ignored;
  for (const Move& move : moves) {
    if (fs::is_directory(fs::symlink_status(move.to, ignored)) && !fs::is_directory(move.from, ignored))
      return std::make_error_code(std::errc::is_a_directory);
  }
  const auto is_new = [&](const Move& move) {
    return !move.from.empty() && !fs::exists(fs::symlink_status(move.to, ignored));
  };
  const auto new_names = std::stable_partition(moves.begin(), moves.end(), is_new) - moves.begin();
  Plan plan{std::move(moves), static_cast<std::size_t>(new_names)};
  return {plan.moves.size() > 1 ? carry_out_in_child(plan) : carry_out(plan), std::generic_category()};
}

}  // namespace mullion::detail
