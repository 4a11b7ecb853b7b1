// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FLOW_REVIEW_H
#define TSCH_FLOW_REVIEW_H

#include "ns3/tsch-helper.h"
#include "ns3/tsch-periods.h"

namespace ns3::tsch
{

namespace detail
{

/// @return warnings of flows whose period, deadline, start or stop does not fit the slots of a run
std::vector<std::string> WarnOfFlows(const TschHelper& helper, const Plan& plan, Periods periods);

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FLOW_REVIEW_H
