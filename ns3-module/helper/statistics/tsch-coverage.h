// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_COVERAGE_H
#define TSCH_COVERAGE_H

#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-result-tables.h"

namespace ns3::tsch
{

namespace detail
{

/// Adds the table coverage: on a grid over the site, how well a further node would reach a gateway
/// or relay.
void ReportCoverage(const Network& network, const LinkBudget& budget, ResultTables& tables);

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_COVERAGE_H
