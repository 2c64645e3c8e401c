#include "hil/rmi/socket_target.hpp"

#include <fmt/core.h>

#include <QtNetwork/QNetworkProxy>
#include <QtNetwork/QTcpSocket>
#include <algorithm>

#include "harness/base/error.hpp"
#include "hil/capture/text_stream.hpp"
#include "hil/rmi/error_id.hpp"
#include "hil/serial/real_target.hpp"

namespace stepbench::hil::rmi {
namespace {

class SocketTarget : public RealTarget {
 public:
  SocketTarget(const Address& address, double timeout_s) : name_(address.text()) {
    constexpr double longest_wait_s = 3600;
    socket_.setProxy(QNetworkProxy::NoProxy);
    socket_.connectToHost(QString::fromStdString(address.host), address.port);
    if (!socket_.waitForConnected(static_cast<int>(std::min(timeout_s, longest_wait_s) * 1000))) {
      throw harness::RunError(fmt::format(
          "cannot connect to {}: {}; check the address, and that the controller has the RMI option",
          name_, socket_.errorString().toStdString()));
    }
    socket_.setSocketOption(QAbstractSocket::LowDelayOption, 1);
  }

  harness::Cycles send(std::string_view bytes) override {
    if (socket_.state() == QAbstractSocket::ConnectedState) {
      socket_.write(bytes.data(), std::ssize(bytes));
      socket_.flush();
    }
    return now();
  }

 private:
  int descriptor() const override { return static_cast<int>(socket_.socketDescriptor()); }

  std::string take_arrived(bool /*hung_up*/) override {
    socket_.flush();
    socket_.waitForReadyRead(0);
    std::string bytes = socket_.readAll().toStdString();
    if (bytes.empty() && socket_.state() != QAbstractSocket::ConnectedState) {
      throw harness::RunError(
          "the connection to " + name_ +
          " was lost. No abort can reach the robot now: check that it has stopped");
    }
    return bytes;
  }

  std::string name_;
  QTcpSocket socket_;
};

std::uint16_t ask_for_data_port(const Address& address, double timeout_s) {
  SocketTarget greeter(address, timeout_s);
  greeter.send(Packet(Packet::Kind::communication, "FRC_Connect").text());
  const harness::Cycles deadline = greeter.now() + harness::from_seconds(timeout_s);
  LineSplitter lines;
  std::optional<LineSplitter::Line> line;
  while (!line && greeter.now() < deadline) {
    std::vector<harness::TimedByte> bytes;
    try {
      greeter.run_until(std::min(deadline, greeter.now() + 50 * harness::cycles_per_ms), bytes);
    } catch (const harness::RunError&) {
      throw harness::RunError(address.text() + " hung up without an answer to FRC_Connect");
    }
    for (auto byte = bytes.begin(); !line && byte != bytes.end(); ++byte)
      line = lines.add(byte->value);
  }
  if (!line) {
    throw harness::RunError(
        fmt::format("{} did not answer FRC_Connect within {} s", address.text(), timeout_s));
  }
  const std::optional<Packet> reply = Packet::parse(line->text);
  const std::int64_t error = reply ? reply->integer("ErrorID").value_or(0) : 0;
  if (error != 0) {
    throw harness::RunError(address.text() + " refused FRC_Connect: " + describe_error(error));
  }
  const std::int64_t port = reply ? reply->integer("PortNumber").value_or(0) : 0;
  if (port < 1 || port > UINT16_MAX) {
    throw harness::RunError(fmt::format("{} is no RMI controller: it answered FRC_Connect with {}",
                                        address.text(), excerpt(line->text)));
  }
  return static_cast<std::uint16_t>(port);
}

}  // namespace

std::unique_ptr<harness::Target> connect_to_controller(const Address& address, double timeout_s) {
  const Address data{address.host, ask_for_data_port(address, timeout_s)};
  return std::make_unique<SocketTarget>(data, timeout_s);
}

}  // namespace stepbench::hil::rmi
