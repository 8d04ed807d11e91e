#include "apps/server/http.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <deque>
#include <thread>
#include <unordered_set>

#include "engine/parallel/tasks.hpp"

namespace mullion::server {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using ErrorCode = boost::system::error_code;
using Tcp = asio::ip::tcp;
using Socket = asio::basic_stream_socket<Tcp, asio::io_context::executor_type>;

constexpr std::uint32_t most_header_bytes = 16384;

/// After a signal, how much longer a client may take to finish its request, and to read its response.
constexpr auto grace_to_ask = 1s;
constexpr auto grace_to_read = 10s;

class Connection;

/// One thread and its connections.
class Loop {
 public:
  Loop(const Handler& answer, asio::thread_pool& pool, Clock::duration patience)
      : handler(answer), workers(pool), timeout(patience) {
    sweep();
  }

  const Handler& handler;
  asio::thread_pool& workers;
  Clock::duration timeout;
  std::unordered_set<Connection*> connections;
  std::optional<Clock::time_point> stopped;
  asio::io_context context{1};

 private:
  /// One timer for all costs far less than one for each request.
  void sweep();

  asio::steady_timer timer_{context};
};

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Socket socket, Loop& loop) : socket_(std::move(socket)), loop_(loop) {
    ErrorCode ignored;
    socket_.set_option(Tcp::no_delay(true), ignored);
    loop_.connections.insert(this);
  }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() { loop_.connections.erase(this); }

  void read() {
    enter(State::asking);
    parser_.emplace();
    parser_->header_limit(most_header_bytes);
    parser_->body_limit(most_header_bytes);
    http::async_read(socket_, buffer_, *parser_, [self = shared_from_this()](ErrorCode error, std::size_t) {
      error ? self->refuse(error) : self->answer();
    });
  }

  void close_if_overdue(Clock::time_point now) {
    if (state_ == State::working) return;
    ErrorCode ignored;
    Clock::time_point deadline = since_ + (state_ == State::closing ? grace_to_ask : loop_.timeout);
    if (loop_.stopped && state_ == State::reading) {
      deadline = std::min(deadline, std::max(*loop_.stopped, answered_) + grace_to_read);
    } else if (loop_.stopped) {
      const bool is_idle = !parser_->got_some() && socket_.available(ignored) == 0;
      deadline = std::min(deadline, *loop_.stopped + (is_idle ? 0s : grace_to_ask));
    }
    if (now >= deadline) socket_.close(ignored);
  }

 private:
  /// What the client is doing, or waiting for.
  enum class State { asking, working, reading, closing };

  void enter(State state) {
    state_ = state;
    since_ = Clock::now();
  }

  void refuse(const ErrorCode& error) {
    const bool is_malformed = error.category() == make_error_code(http::error::bad_method).category();
    if (!is_malformed || error == http::error::end_of_stream || error == http::error::partial_message) return;
    const unsigned status = error == http::error::header_limit ? 431
                            : error == http::error::body_limit ? 413
                                                               : 400;
    write(error_response(
              status, status == 400 ? "this isn't HTTP: " + error.message() : "the request is above 16 KB"),
          false);
  }

  void answer() {
    const auto& message = parser_->get();
    Job job = loop_.handler({message.method_string(), message.target(), message[http::field::host],
                             message["X-Forwarded-Proto"], message[http::field::accept],
                             message[http::field::accept_encoding], message[http::field::if_none_match],
                             message[http::field::origin]});
    if (job.is_quick) return write(job.run(), message.keep_alive());
    enter(State::working);
    asio::post(loop_.workers, [self = shared_from_this(), run = std::move(job.run)]() mutable {
      Response response = run();
      asio::io_context& context = self->loop_.context;
      // The connection must end on its own thread, so this one keeps no share in it.
      asio::post(context, [own = std::move(self), made = std::move(response)]() mutable {
        own->write(std::move(made), own->parser_->get().keep_alive());
      });
    });
  }

  void write(Response response, bool keeps_alive) {
    message_ = {};
    message_.result(response.status);
    if (keeps_alive) message_.version(parser_->get().version());
    message_.keep_alive(keeps_alive && !loop_.stopped);
    for (const auto& [name, value] : response.headers) message_.insert(name, value);
    if (response.status != 204 && response.status != 304) {
      message_.set(http::field::content_type, response.type);
      message_.content_length(response.body.size());
      if (parser_->get().method() != http::verb::head) message_.body() = std::move(response.body);
    }
    serializer_.emplace(message_);
    answered_ = Clock::now();
    write_more();
  }

  /// A slow client may take as long as it needs while it keeps reading.
  void write_more() {
    enter(State::reading);
    http::async_write_some(socket_, *serializer_, [self = shared_from_this()](ErrorCode error, std::size_t) {
      if (error) return;
      self->serializer_->is_done() ? self->finish() : self->write_more();
    });
  }

  void finish() {
    std::string().swap(message_.body());
    if (message_.keep_alive()) return read();
    ErrorCode ignored;
    socket_.shutdown(Socket::shutdown_send, ignored);
    enter(State::closing);
    drain();
  }

  /// Closing with unread input would reset the connection, and lose the response.
  void drain() {
    buffer_.clear();
    socket_.async_read_some(buffer_.prepare(4096), [self = shared_from_this()](ErrorCode error, std::size_t) {
      if (!error) self->drain();
    });
  }

  Socket socket_;
  Loop& loop_;
  State state_ = State::asking;
  Clock::time_point since_;
  Clock::time_point answered_;
  boost::beast::flat_buffer buffer_{std::size_t{4} * most_header_bytes};
  std::optional<http::request_parser<http::string_body>> parser_;
  http::response<http::string_body> message_;
  std::optional<http::response_serializer<http::string_body>> serializer_;
};

void Loop::sweep() {
  const Clock::time_point now = Clock::now();
  for (Connection* connection : connections) connection->close_if_overdue(now);
  if (stopped && connections.empty()) return;
  timer_.expires_after(100ms);
  timer_.async_wait([this](ErrorCode) { sweep(); });
}

/// Hands connections to the loops in turn until a signal comes.
class Listener {
 public:
  Listener(const Listening& listening, std::deque<Loop>& loops) : loops_(loops) {
    try {
      const Tcp::endpoint place =
          *Tcp::resolver(context_).resolve(listening.host, std::to_string(listening.port)).begin();
      acceptor_ = Tcp::acceptor(context_, place);
    } catch (const boost::system::system_error& error) {
      throw Error(fmt::format("can't listen on port {} of {}: {}", listening.port, listening.host,
                              error.code().message()));
    }
    signals_.async_wait([this](ErrorCode, int) {
      acceptor_.close();
      signals_.clear();  // A second signal ends the process at once.
    });
    accept();
  }

  [[nodiscard]] std::string url() const {
    const Tcp::endpoint place = acceptor_.local_endpoint();
    const std::string host = place.address().to_string();
    return fmt::format("http://{}:{}/", place.address().is_v6() ? '[' + host + ']' : host, place.port());
  }

  void run() { context_.run(); }

 private:
  void accept() {
    if (!acceptor_.is_open()) return;
    Loop& loop = loops_[accepted_++ % loops_.size()];
    acceptor_.async_accept(loop.context, [this, &loop](ErrorCode error, Socket socket) {
      if (error) {  // Most likely there are no descriptors left, until a connection ends.
        pause_.expires_after(50ms);
        return pause_.async_wait([this](ErrorCode) { accept(); });
      }
      asio::post(loop.context, [&loop, own = std::move(socket)]() mutable {
        std::make_shared<Connection>(std::move(own), loop)->read();
      });
      accept();
    });
  }

  std::deque<Loop>& loops_;
  std::size_t accepted_ = 0;
  asio::io_context context_{1};
  Tcp::acceptor acceptor_{context_};
  asio::signal_set signals_{context_, SIGINT, SIGTERM};
  asio::steady_timer pause_{context_};
};

void allow_many_connections() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 65536));
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace

void serve_http(const Listening& listening, const Handler& handler,
                const std::function<void(const std::string&)>& ready) {
  allow_many_connections();
  asio::thread_pool workers(detail::thread_count() + 2);  // So that one long job doesn't hold up all others.
  std::deque<Loop> loops;
  while (loops.size() < detail::thread_count())
    loops.emplace_back(handler, workers, std::chrono::seconds(listening.timeout_seconds));
  Listener listener(listening, loops);
  ready(listener.url());

  std::vector<std::jthread> threads;
  threads.reserve(loops.size());
  for (Loop& loop : loops) threads.emplace_back([&loop] { loop.context.run(); });
  listener.run();
  for (Loop& loop : loops) asio::post(loop.context, [&loop] { loop.stopped = Clock::now(); });
  threads.clear();
  workers.join();
}

}  // namespace mullion::server
