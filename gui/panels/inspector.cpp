#include "gui/panels/inspector.hpp"

#include <QGridLayout>

#include "gui/model/record_text.hpp"
#include "gui/model/text.hpp"
#include "gui/plots/lanes.hpp"
#include "gui/plots/theme.hpp"
#include "gui/plots/toolpath.hpp"

namespace stepbench::gui {
namespace {

QString facts_of(const harness::Trace& trace, harness::Cycles time, const harness::Moment& moment) {
  namespace series = harness::series;
  QStringList lines{time_text(static_cast<double>(time), harness::cycles_per_us)};
  const auto add = [&](harness::SeriesId id, const QString& pattern) {
    if (const auto level = moment.levels[id]) lines << pattern.arg(number_text(*level));
  };
  if (const auto state = moment.levels[series::state]) lines << "State: " + state_name(*state);
  add(series::line, "Running line %1");
  add(series::line_sent, "Sent up to line %1");
  add(series::queue_moves, "Moves queued: %1");
  const std::optional<std::array<double, 3>> tool = tool_at(trace, time);
  for (std::size_t axis = 0; tool && axis < tool->size(); ++axis) {
    const harness::TraceMotor& motor = trace.info().motors[axis];
    if (!motor.present) continue;
    lines << shown(harness::motor_names[axis]) + ' ' +
                 (motor.steps_per_mm > 0 ? QString::number((*tool)[axis], 'f', 2) + " mm"
                                         : number_text(std::round((*tool)[axis])) + " steps");
  }
  return lines.join('\n');
}

}  // namespace

Inspector::Inspector() {
  facts_->setObjectName("facts");
  facts_->setTextFormat(Qt::PlainText);
  facts_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  facts_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  records_->on_pick = [this](int row) { ring_->select(row); };
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(2);
  layout->addWidget(ring_, 0, 0);
  layout->addWidget(facts_, 0, 1);
  layout->addWidget(records_, 1, 0, 1, 2);
  layout->setColumnStretch(1, 1);
  layout->setRowStretch(1, 1);
}

void Inspector::show_moment(const Run& run, harness::Cycles time, const harness::Moment& moment) {
  facts_->setVisible(run.trace != nullptr);
  if (!run.trace) {
    ring_->hide();
    return records_->reset_to("A click on a run's timeline shows the queue at that moment.");
  }
  facts_->setText(facts_of(*run.trace, time, moment));
  show_queue(*run.trace, time);
}

void Inspector::show_queue(const harness::Trace& trace, harness::Cycles time) {
  constexpr int most_rows = 500;
  const bool known = trace.has(harness::series::queue_stack);
  ring_->setVisible(known);
  if (!known) {
    return records_->reset_to(trace.has(harness::series::queue_bytes)
                                  ? "No records: a real board reports only its queue's fill."
                                  : "No records: " + why_no_queue(trace) + '.');
  }
  harness::QueueReplay queue = trace.queue_at(time);
  records_->reset_to("The queue is empty at this moment.");
  QFont running = font();
  running.setBold(true);
  for (const harness::QueueRecord& record : queue.records()) {
    if (records_->topLevelItemCount() == most_rows) {
      records_->add_row({"", "", QString("%1 more").arg(queue.records().size() - most_rows)});
      break;
    }
    QTreeWidgetItem* row = records_->add_row(
        {owner_name(record.owner), QString::number(record.length), record_text(record)});
    row->setData(0, Qt::DecorationRole, theme().of(harness::group_of(record.owner)));
    if (record.running()) row->setFont(0, running);
  }
  ring_->show_queue(std::move(queue));
}

}  // namespace stepbench::gui
