#include "tests/support/command.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>

#include "tests/support/files.hpp"

namespace mullion::command {

std::string mullion_path() { return MULLION_COMMAND; }

Result run(const std::vector<std::string>& words, const std::string& input) {
  const files::TempDir dir;
  const std::string in = dir.write("in", input);
  const std::string out = dir.write("out", "");
  const std::string err = dir.write("err", "");
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, in.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, out.c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, err.c_str(), O_WRONLY, 0);
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = const_cast<char*>(words[i].c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, words.front().c_str(), &streams, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  int status = 0;
  if (error != 0 || waitpid(child, &status, 0) != child)
    throw std::runtime_error("can't run " + words.front());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), files::read(out),
          files::read(err)};
}

Result mullion(std::vector<std::string> arguments, const std::string& input) {
  arguments.insert(arguments.begin(), mullion_path());
  return run(arguments, input);
}

std::string output_of(const std::vector<std::string>& arguments, const std::string& input) {
  const Result result = mullion(arguments, input);
  EXPECT_EQ(result.status, 0) << result.err;
  return result.out;
}

}  // namespace mullion::command
