// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-flow-report.h"

namespace ns3::tsch
{

namespace detail
{

namespace
{

/// @return a row with what became of some packets of one flow, after the fields that say which
std::vector<ResultTables::Field>
DescribePackets(std::vector<ResultTables::Field> row,
                const PacketLedger::FlowAccount& own,
                Measure deadlineS)
{
    auto lost = [&](DropCause cause) { return own.drops[static_cast<size_t>(cause)]; };
    row.insert(row.end(),
               {{"generated", own.generated},
                {"delivered", own.delivered},
                {"e2e_pdr", Ratio(own.delivered, own.generated - own.inFlight)},
                {"delivered_share", Ratio(own.delivered, own.generated)},
                {"on_time_share", Ratio(own.onTime, own.withDeadline)},
                {"delay_ms", own.delays.GetMeanMs()},
                {"delay_p95_ms", own.delays.GetQuantileMs(0.95)},
                {"delay_p99_ms", own.delays.GetQuantileMs(0.99)},
                {"delay_max_ms", own.delays.GetQuantileMs(1)},
                {"hops", Ratio(own.hops, own.delivered)},
                {"deadline_ms", deadlineS ? Measure(1e3 * *deadlineS) : std::nullopt},
                {"due", own.due},
                {"overdue", own.due - own.dueOnTime},
                {"in_flight", own.inFlight},
                {"lost_queue", lost(DropCause::QUEUE)},
                {"lost_retries", lost(DropCause::RETRIES)},
                {"lost_no_route", lost(DropCause::NO_ROUTE)},
                {"lost_down", lost(DropCause::DOWN)}});
    return row;
}

} // namespace

void
ReportFlows(const Plan& plan, const PacketLedger& ledger, ResultTables& tables)
{
    if (plan.farEnds.size() == 1 && !plan.farEnds[0].empty())
    {
        tables.AddRow("flows",
                      DescribePackets({{"flow", Measure(0)}},
                                      {ledger.GetTotal(), ledger.GetAllDelays()},
                                      plan.deadlinesS[0]));
    }
    for (size_t place = 0; place < ledger.flows.size(); ++place)
    {
        const ResultTables::Field flow{"flow", place};
        PacketLedger::FlowAccount all;
        for (const auto& [index, own] : ledger.flows[place])
        {
            const ResultTables::Field node{"node", plan.network.names[index]};
            tables.AddRow("node_flows", DescribePackets({flow, node}, own, plan.deadlinesS[place]));
            if (own.delivered > 0)
            {
                tables.AddRow("flow_delay_bins", {flow, node, {"bins", own.delays.DescribeBins()}});
            }
            all.Add(own);
            all.delays.Add(own.delays);
        }
        tables.AddRow("flows", DescribePackets({flow}, all, plan.deadlinesS[place]));
    }
}

} // namespace detail

} // namespace ns3::tsch
