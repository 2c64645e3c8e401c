#include "hil/board/controller_port.hpp"

#include <QtNetwork/QNetworkProxy>
#include <QtNetwork/QTcpServer>
#include <QtNetwork/QTcpSocket>
#include <list>

#include "harness/base/error.hpp"
#include "hil/serial/real_target.hpp"

namespace stepbench::hil {
namespace {

using Socket = std::unique_ptr<QTcpSocket>;

constexpr std::int64_t major_version = 4;  // the last without NoBlend, which the stand-in lacks
constexpr std::size_t most_callers = 8;
constexpr qint64 most_unread_bytes = 1 << 20;

Socket accept_from(QTcpServer& server) {
  server.waitForNewConnection(0);
  Socket socket(server.nextPendingConnection());
  if (socket) socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
  return socket;
}

std::string read_from(QTcpSocket& socket) {
  socket.waitForReadyRead(0);
  return socket.readAll().toStdString();
}

bool is_up(const QTcpSocket& socket) { return socket.state() == QAbstractSocket::ConnectedState; }

void write_to(QTcpSocket& socket, const std::string& bytes) {
  if (!is_up(socket)) return;
  socket.write(bytes.data(), std::ssize(bytes));
  socket.flush();
}

}  // namespace

struct ControllerPort::State {
  struct Caller {
    Socket socket;
    rmi::LineSplitter lines;
  };

  // True once the caller has had its answer, or has gone.
  bool greet(Caller& caller) {
    for (const char byte : read_from(*caller.socket)) {
      const auto line = caller.lines.add(byte);
      if (!line) continue;
      write_to(*caller.socket, greeting_for(line->text).text());
      return true;
    }
    return !is_up(*caller.socket);
  }

  rmi::Packet greeting_for(const std::string& line) {
    using rmi::Packet;
    const std::optional<Packet> packet = Packet::parse(line);
    if (!packet || packet->name() != "FRC_Connect") {
      return Packet(Packet::Kind::command, "Unknown").set("ErrorID", error_id(rmi::Rmit::bad_text));
    }
    invited = !session;
    return Packet(Packet::Kind::communication, "FRC_Connect")
        .set("ErrorID", error_id(session ? rmi::Rmit::already_connected : rmi::Rmit::none))
        .set("PortNumber", data.serverPort())
        .set("MajorVersion", major_version)
        .set("MinorVersion", 0);
  }

  void serve_session() {
    if (Socket socket = accept_from(data); socket && std::exchange(invited, false)) {
      session = std::move(socket);
    }
    if (!session) return;
    controller.receive(read_from(*session));
    write_to(*session, controller.take_output());
    if (is_up(*session) && !controller.dismissed() && session->bytesToWrite() < most_unread_bytes)
      return;
    controller.hang_up();
    session.reset();
  }

  Controller& controller;
  QTcpServer greeter{};
  QTcpServer data{};
  std::list<Caller> callers;
  Socket session;
  bool invited = false;  // the data port is for whoever was greeted
};

ControllerPort::ControllerPort(const rmi::Address& address, Controller& controller) {
  start_qt();
  state_.reset(new State{controller});
  const QHostAddress host = address.host == "localhost"
                                ? QHostAddress(QHostAddress::LocalHost)
                                : QHostAddress(QString::fromStdString(address.host));
  if (host.isNull()) {
    throw harness::InputError(address.text(), 0,
                              "give the address in numbers, such as 127.0.0.1:16001");
  }
  for (QTcpServer* server : {&state_->greeter, &state_->data}) {
    server->setProxy(QNetworkProxy::NoProxy);
    if (server->listen(host, server == &state_->greeter ? address.port : 0)) continue;
    throw harness::InputError(address.text(), 0,
                              "cannot listen here: " + server->errorString().toStdString());
  }
}

ControllerPort::~ControllerPort() = default;

rmi::Address ControllerPort::address() const {
  return {state_->greeter.serverAddress().toString().toStdString(), state_->greeter.serverPort()};
}

std::vector<pollfd> ControllerPort::descriptors() const {
  std::vector<pollfd> all;
  const auto add = [&](qintptr number) { all.push_back({static_cast<int>(number), POLLIN, 0}); };
  add(state_->greeter.socketDescriptor());
  add(state_->data.socketDescriptor());
  for (const State::Caller& caller : state_->callers) add(caller.socket->socketDescriptor());
  if (state_->session) add(state_->session->socketDescriptor());
  return all;
}

void ControllerPort::serve() {
  // The session goes first, so that a sender that has just left does not keep the next one out.
  state_->serve_session();
  if (Socket socket = accept_from(state_->greeter)) state_->callers.push_back({std::move(socket)});
  if (state_->callers.size() > most_callers) state_->callers.pop_front();
  state_->callers.remove_if([this](State::Caller& caller) { return state_->greet(caller); });
}

}  // namespace stepbench::hil
