// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-run-recording.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-recorded-interference.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

namespace
{

// Together these keep a page under 5 MB.
constexpr uint64_t MOST_STEPS = 400;
constexpr uint64_t MOST_LOOKS = 40000;   ///< of nodes in steps
constexpr uint64_t MOST_FRAMES = 40000;  ///< that are listed
constexpr uint64_t MOST_DROPS = 10000;   ///< that are listed
constexpr uint64_t MOST_CELLS = 50000;   ///< in all versions of the schedule
constexpr uint64_t MOST_CHOICES = 10000; ///< rows of a node's frames by channel

/// @return the place of a frame's fate in the page's list
uint8_t
Judge(const Attempt& attempt)
{
    if (attempt.receiver == BROADCAST_ADDRESS)
    {
        return 0;
    }
    if (attempt.reception != Mac::Reception::NOTHING)
    {
        return attempt.result.acked ? 1 : 2;
    }
    if (attempt.listenChannel != attempt.channel)
    {
        return attempt.listenChannel == 0 ? 3 : 4;
    }
    return attempt.hasCollided ? 5 : 6;
}

} // namespace

RunRecording::RunRecording(const Installation& installation,
                           const PacketLedger& ledger,
                           Periods periods,
                           uint64_t from,
                           uint64_t to)
    : m_installation(installation),
      m_ledger(ledger),
      m_periods(periods),
      m_from(from),
      m_steps(to - from, std::min(MOST_STEPS, MOST_LOOKS / installation.macs.size())),
      m_choiceSteps(1 + m_steps.count * installation.macs.size() / MOST_CHOICES),
      m_looks(installation.macs.size()),
      m_cells(m_looks.size()),
      m_choices(m_looks.size())
{
    if (m_looks.size() > MOST_NODES)
    {
        throw ConfigError("view",
                          "a page shows up to ",
                          MOST_NODES,
                          " nodes, and this run has ",
                          m_looks.size());
    }
    SlotEngine& engine = *installation.engine;
    for (const char* source : {"Attempt", "Control"})
    {
        engine.TraceConnectWithoutContext(source, MakeCallback(&RunRecording::NoteFrame, this));
    }
    for (uint32_t node = 0; node < m_looks.size(); ++node)
    {
        installation.macs[node]->TraceConnectWithoutContext(
            "Drop",
            MakeCallback(&RunRecording::NoteDrop, this, node));
        m_tables.AddRow("view_names",
                        {{"name", installation.network.names[node]},
                         {"role", static_cast<int>(installation.macs[node]->GetProfile().role)}});
    }
    for (const auto& interferer : installation.interferers)
    {
        if (const auto source = DynamicCast<BurstInterference>(interferer))
        {
            source->TraceConnectWithoutContext("Burst",
                                               MakeCallback(&RunRecording::NoteBurst, this));
            if (!source->IsEverywhere())
            {
                m_tables.AddRow("view_interferers",
                                {{"x", source->GetPosition().x}, {"y", source->GetPosition().y}});
            }
        }
    }
    const Windows samples(m_steps.slots, 8 * m_steps.count);
    for (size_t sample = 0; sample < samples.count; ++sample)
    {
        const uint64_t asn = from + samples.GetEnd(sample);
        engine.CallBefore(asn, [this, asn] { SampleLoss(asn - 1); });
    }
    for (size_t step = 0; step <= m_steps.count; ++step)
    {
        const uint64_t asn = from + (step > 0 ? m_steps.GetEnd(step - 1) : 0);
        engine.CallBefore(asn, [this, asn] { EndStep(asn); });
    }
}

uint64_t
RunRecording::Allow(uint64_t budget) const
{
    return budget / 2 + budget / 2 * m_step / m_steps.count;
}

void
RunRecording::NoteFrame(const Attempt& attempt)
{
    const Datagram& datagram = attempt.frame->datagram;
    const uint64_t asn = attempt.cell.asn;
    const bool isData = datagram.content == Content::USER;
    const bool counts =
        isData ? m_ledger.Counts(datagram) : asn - m_periods.warmup < m_periods.measured;
    (isData ? m_attempts : m_controlFrames) += counts;
    if (asn - m_from >= m_steps.slots)
    {
        return;
    }
    const uint8_t fate = Judge(attempt);
    ++m_lanes[attempt.channel].frames;
    m_lanes[attempt.channel].lost += fate > 2;
    m_choices[attempt.sender][attempt.channel] += fate > 0;
    if (++m_frames <= MOST_FRAMES)
    {
        m_sent.push_back({asn,
                          static_cast<uint16_t>(attempt.sender),
                          static_cast<uint16_t>(attempt.receiver),
                          attempt.channel,
                          datagram.content,
                          fate,
                          counts});
    }
}

void
RunRecording::NoteDrop(uint32_t node, const Datagram& datagram, DropCause cause)
{
    if (m_step == 0 || m_step > m_steps.count || datagram.isCopy || !m_ledger.Counts(datagram))
    {
        return;
    }
    ++m_drops;
    if (m_listedDrops < Allow(MOST_DROPS))
    {
        ++m_listedDrops;
        m_tables.AddRow("view_drops",
                        {{"step", m_step},
                         {"ms", Simulator::Now().GetMilliSeconds()},
                         {"node", node},
                         {"owner", datagram.GetOwner()},
                         {"cause", static_cast<int>(cause)}});
    }
}

void
RunRecording::NoteBurst(const Burst& burst)
{
    const int64_t startUs = Simulator::Now().GetMicroSeconds();
    const int64_t endUs = startUs + burst.duration.GetMicroSeconds();
    for (uint8_t channel : ChannelSet::All())
    {
        if (Lane& lane = m_lanes[channel]; burst.Covers(channel) && endUs > lane.coveredUntilUs)
        {
            lane.burstUs += endUs - std::max(startUs, std::exchange(lane.coveredUntilUs, endUs));
        }
    }
}

void
RunRecording::SampleLoss(uint64_t asn)
{
    ++m_lossSamples;
    for (uint8_t channel : ChannelSet::All())
    {
        double clear = 1;
        for (const auto& interferer : m_installation.interferers)
        {
            const auto source = DynamicCast<SlotInterference>(interferer);
            clear *= source ? 1 - source->GetLoss(asn)[channel] : 1;
            if (const auto recording = DynamicCast<RecordedInterference>(interferer))
            {
                const int64_t slotUs = m_installation.medium->GetTemplate().slotUs;
                clear *= 1 - recording->GetBusyShare(channel, asn * slotUs, (asn + 1) * slotUs);
            }
        }
        m_lanes[channel].loss += 1 - clear;
    }
}

void
RunRecording::EndStep(uint64_t asn)
{
    const PacketLedger::Account total = m_ledger.GetTotal();
    auto dropped = [this](DropCause cause) { return m_ledger.drops[static_cast<size_t>(cause)]; };
    m_tables.AddRow("view_steps",
                    {{"slot", asn},
                     {"generated", total.generated},
                     {"delivered", total.delivered},
                     {"dropped_queue", dropped(DropCause::QUEUE)},
                     {"dropped_retries", dropped(DropCause::RETRIES)},
                     {"dropped_no_route", dropped(DropCause::NO_ROUTE)},
                     {"dropped_down", dropped(DropCause::DOWN)},
                     {"tx_attempts", m_attempts},
                     {"control_frames", m_controlFrames}});
    const double lengthUs =
        1.0 * m_steps.slots / m_steps.count * m_installation.medium->GetTemplate().slotUs;
    for (Lane& lane : m_lanes.values)
    {
        const double clear = (1 - lane.loss / std::max(m_lossSamples, 1U)) *
                             std::max(1 - lane.burstUs / lengthUs, 0.0);
        if (m_step > 0)
        {
            m_tables.AddRow("view_air",
                            {{"busy", std::round(100 * (1 - clear))},
                             {"frames", lane.frames},
                             {"lost", lane.lost}});
        }
        lane = {.coveredUntilUs = lane.coveredUntilUs};
    }
    m_lossSamples = 0;
    RecordNodes();
    RecordCells(asn);
    if (m_step % m_choiceSteps == 0 || m_step == m_steps.count)
    {
        RecordChoices();
    }
    ++m_step;
}

void
RunRecording::RecordNodes()
{
    for (uint32_t node = 0; node < m_looks.size(); ++node)
    {
        const Mac& mac = *m_installation.macs[node];
        const Vector place =
            m_installation.nodes.Get(node)->GetObject<MobilityModel>()->GetPosition();
        const Look look{mac.GetState(),
                        Forwarder::Of(mac).parent,
                        mac.GetQueueLength(),
                        std::round(10 * place.x) / 10,
                        std::round(10 * place.y) / 10};
        if (std::exchange(m_looks[node], look) != look)
        {
            m_tables.AddRow("view_nodes",
                            {{"step", m_step},
                             {"node", node},
                             {"state", look.state},
                             {"parent", look.parent == NO_ADDRESS ? -1 : look.parent},
                             {"queue", look.queue},
                             {"x", look.x},
                             {"y", look.y}});
        }
    }
}

void
RunRecording::RecordCells(uint64_t asn)
{
    constexpr int SHOWN = NodeCell::TX | NodeCell::RX | NodeCell::SHARED | NodeCell::ADVERTISING;
    std::vector<std::pair<uint32_t, std::string>> changes;
    uint64_t count = 0;
    for (uint32_t node = 0; node < m_cells.size(); ++node)
    {
        std::string text;
        for (const CellTable::Cycle& cycle : m_installation.macs[node]->GetCells().GetSlotframes())
        {
            for (const NodeCell& cell : cycle.GetCells(asn / cycle.length))
            {
                if (cell.neighbor != NO_ADDRESS)
                {
                    text += Concat(+cycle.handle,
                                   ' ',
                                   cycle.length,
                                   ' ',
                                   cell.slot,
                                   ' ',
                                   cell.moreOffsets | 1U << cell.offset,
                                   ' ',
                                   cell.options & SHOWN,
                                   ' ',
                                   cell.neighbor == BROADCAST_ADDRESS ? -1 : cell.neighbor,
                                   ';');
                }
            }
        }
        if (text != m_cells[node])
        {
            count += 1 + std::ranges::count(text, ';');
            changes.emplace_back(node, std::move(text));
        }
    }
    if (m_listedCells + count > Allow(MOST_CELLS))
    {
        return;
    }
    m_listedCells += count;
    m_tables.AddRow("view_schedules", {{"step", m_step}});
    for (const auto& [node, text] : changes)
    {
        m_tables.AddRow("view_cells",
                        {{"step", m_step}, {"node", node}, {"cells", m_cells[node] = text}});
    }
}

void
RunRecording::RecordChoices()
{
    for (uint32_t node = 0; node < m_choices.size(); ++node)
    {
        const auto frames = std::exchange(m_choices[node], {}).values;
        if (std::ranges::max(frames) == 0)
        {
            continue;
        }
        std::string text;
        for (uint32_t count : frames)
        {
            text += (count > 0 ? std::to_string(count) : "") + ' ';
        }
        m_tables.AddRow("view_choices", {{"step", m_step}, {"node", node}, {"frames", text}});
    }
}

void
RunRecording::Report(ResultTables& tables)
{
    m_tables.AddRow("view",
                    {{"slot_ms", m_installation.medium->GetTemplate().slotUs / 1e3},
                     {"warmup", m_periods.warmup},
                     {"frames", m_frames},
                     {"most_frames", MOST_FRAMES},
                     {"choice_steps", m_choiceSteps},
                     {"drops", m_drops}});
    for (const Sent& sent : m_frames <= MOST_FRAMES ? m_sent : std::vector<Sent>())
    {
        m_tables.AddRow("view_frames",
                        {{"slot", sent.asn - m_from},
                         {"sender", sent.sender},
                         {"receiver", sent.receiver == BROADCAST_ADDRESS ? -1 : sent.receiver},
                         {"channel", sent.channel},
                         {"kind", static_cast<int>(sent.content)},
                         {"fate", sent.fate},
                         {"counts", sent.counts}});
    }
    tables.Merge(std::move(m_tables));
}

} // namespace detail

} // namespace ns3::tsch
