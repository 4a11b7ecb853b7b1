// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-run-portrait.h"

#include "ns3/simulator.h"
#include "ns3/tsch-coverage.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-recorded-interference.h"
#include "ns3/tsch-timing.h"

#include <algorithm>

namespace ns3::tsch
{

RunPortrait::RunPortrait(const Installation& installation, Windows windows)
    : m_installation(installation),
      m_windows(windows),
      m_columns(windows.count)
{
    const auto reached = std::ranges::find_if(installation.sources, [&](uint32_t node) {
        return installation.network.parents[node] != NO_NODE;
    });
    m_link = reached == installation.sources.end() ? installation.network.gateways : *reached;
    int mostOffsets = 0;
    for (uint32_t source : installation.sources)
    {
        int offsets = 0;
        for (const Cell& cell : installation.slotframe->cellsBySender[source])
        {
            offsets += std::popcount(cell.offsets);
        }
        if (offsets > mostOffsets)
        {
            mostOffsets = offsets;
            m_link = source;
        }
    }
    installation.engine->TraceConnectWithoutContext("Attempt",
                                                    MakeCallback(&RunPortrait::NoteAttempt, this));
    for (const auto& interferer : installation.interferers)
    {
        interferer->TraceConnectWithoutContext("Burst",
                                               MakeCallback(&RunPortrait::NoteBurst, this));
    }
}

void
RunPortrait::NoteAttempt(const Attempt& attempt)
{
    const bool isNewSlot = std::exchange(m_sampledAsn, attempt.cell.asn) != attempt.cell.asn;
    if (!isNewSlot && attempt.sender != m_link)
    {
        return;
    }
    Column& column = m_columns[m_windows.Find(attempt.cell.asn)];
    column.choices[attempt.channel] += attempt.sender == m_link;
    if (isNewSlot && m_installation.medium->KnowsOdds())
    {
        const PerChannel<double>& odds = m_installation.medium->GetOdds(m_link);
        for (uint8_t channel : ChannelSet::All())
        {
            column.occupied[channel] += 1 - odds[channel];
        }
        ++column.samples;
    }
}

void
RunPortrait::NoteBurst(const Burst& burst)
{
    const int64_t startUs = Simulator::Now().GetMicroSeconds();
    const int64_t endUs = startUs + burst.duration.GetMicroSeconds();
    Column& column =
        m_columns[m_windows.Find(startUs / m_installation.medium->GetTemplate().slotUs)];
    for (uint8_t channel : ChannelSet::All())
    {
        int64_t& coveredUntilUs = m_coveredUntilUs[channel];
        if (burst.Covers(channel) && endUs > coveredUntilUs)
        {
            column.occupied[channel] += endUs - std::max(startUs, coveredUntilUs);
            coveredUntilUs = endUs;
        }
    }
}

void
RunPortrait::ReportCells(ResultTables& tables) const
{
    // The cells for sending, as the run ends.
    std::vector<std::tuple<uint8_t, uint16_t, uint32_t, uint32_t, NodeCell>>
        cells; // handle, slot, sender, length
    for (const auto& mac : m_installation.macs)
    {
        for (const CellTable::Cycle& cycle : mac->GetCells().GetSlotframes())
        {
            for (const NodeCell& cell : cycle.GetCells(m_windows.slots / cycle.length))
            {
                if (cell.Has(NodeCell::TX) && cell.neighbor != NO_ADDRESS)
                {
                    cells.emplace_back(cycle.handle,
                                       cell.slot,
                                       mac->GetAddress(),
                                       cycle.length,
                                       cell);
                }
            }
        }
    }
    std::ranges::stable_sort(cells, {}, [](const auto& each) {
        return std::tie(std::get<0>(each), std::get<1>(each));
    });
    const auto& names = m_installation.network.names;
    for (const auto& [handle, slot, sender, length, cell] : cells)
    {
        for (uint32_t offset = 0; offset < CHANNEL_COUNT; ++offset)
        {
            if (offset == cell.offset || (cell.moreOffsets >> offset & 1))
            {
                tables.AddRow(
                    "cells",
                    {{"slot", slot},
                     {"offset", offset},
                     {"src", names[sender]},
                     {"dst", cell.neighbor == BROADCAST_ADDRESS ? "all" : names[cell.neighbor]},
                     {"first", offset == cell.offset},
                     {"slotframe", handle},
                     {"length", length},
                     {"shared", cell.Has(NodeCell::SHARED)},
                     {"to_all", cell.neighbor == BROADCAST_ADDRESS}});
            }
        }
    }
}

void
RunPortrait::ReportSignals(ResultTables& tables) const
{
    const LinkBudget* budget = m_installation.medium->GetLinkBudget();
    const Network& network = m_installation.network;
    for (uint32_t node = network.gateways;
         budget && budget->KnowsGains() && node < network.GetSize();
         ++node)
    {
        const uint32_t parent = network.parents[node];
        if (parent == NO_NODE)
        {
            continue;
        }
        const LinkBudget::NodeRadio sender = budget->GetNodeRadio(node);
        const PerChannel<float> gains =
            budget->GetGains(network.positions[node], network.positions[parent]);
        for (uint8_t channel : ChannelSet::All())
        {
            const double dbm = sender.txPowerDbm + sender.antennaGainDb +
                               budget->GetNodeRadio(parent).antennaGainDb +
                               ToDb(std::max(gains[channel], 1e-37F));
            tables.AddRow("signals",
                          {{"src", network.names[node]},
                           {"dst", network.names[parent]},
                           {"channel", channel},
                           {"rx_dbm", std::round(100 * dbm) / 100}});
        }
    }
}

void
RunPortrait::Report(const DelayHistogram& delays, ResultTables& tables) const
{
    ReportCells(tables);
    ReportSignals(tables);
    if (const LinkBudget* budget = m_installation.medium->GetLinkBudget();
        budget && budget->GetPremises())
    {
        detail::ReportCoverage(m_installation.network, *budget, tables);
    }
    for (uint32_t percent = 0; percent <= 100 && delays.GetCount() > 0; ++percent)
    {
        tables.AddRow(
            "delays",
            {{"share", percent / 100.0}, {"delay_ms", delays.GetQuantileMs(percent / 100.0)}});
    }
    for (const auto& interferer : m_installation.interferers)
    {
        if (const auto source = DynamicCast<BurstInterference>(interferer);
            source && !source->IsEverywhere())
        {
            tables.AddRow("interferers",
                          {{"x", source->GetPosition().x},
                           {"y", source->GetPosition().y},
                           {"z", source->GetPosition().z}});
        }
    }
    const int64_t slotUs = m_installation.medium->GetTemplate().slotUs;
    const bool knowsOdds = m_installation.medium->KnowsOdds();
    auto round = [](Measure share) {
        return share ? Measure(std::round(*share * 1e4) / 1e4) : share;
    };
    for (size_t window = 0; window < m_columns.size(); ++window)
    {
        const Column& column = m_columns[window];
        const uint64_t slots =
            m_windows.GetEnd(window) - (window > 0 ? m_windows.GetEnd(window - 1) : 0);
        for (uint8_t channel : ChannelSet::All())
        {
            double occupied = column.occupied[channel];
            for (const auto& interferer : m_installation.interferers)
            {
                if (const auto recording = DynamicCast<RecordedInterference>(interferer))
                {
                    const int64_t endUs = m_windows.GetEnd(window) * slotUs;
                    occupied += (slots * slotUs - occupied) *
                                recording->GetBusyShare(channel, endUs - slots * slotUs, endUs);
                }
            }
            tables.AddRow("air",
                          {{"slot", m_windows.GetEnd(window)},
                           {"channel", channel},
                           {"src", m_installation.network.names[m_link]},
                           {"tx_attempts", column.choices[channel]},
                           {knowsOdds ? "loss" : "airtime",
                            round(Ratio(occupied, knowsOdds ? column.samples : slots * slotUs))},
                           {"time_s", m_windows.GetEnd(window) * slotUs / 1e6}});
        }
    }
}

} // namespace ns3::tsch
