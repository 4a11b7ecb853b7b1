// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FLOW_REPORT_H
#define TSCH_FLOW_REPORT_H

#include "ns3/tsch-packet-ledger.h"

namespace ns3::tsch
{

namespace detail
{

/// Adds the table flows and, where a network has several, node_flows and flow_delay_bins.
void ReportFlows(const Plan& plan, const PacketLedger& ledger, ResultTables& tables);

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FLOW_REPORT_H
