// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PLAN_REVIEW_H
#define TSCH_PLAN_REVIEW_H

#include "ns3/tsch-assembly.h"

namespace ns3::tsch
{

namespace detail
{

/// Throws a ConfigError if parts have no meaning together, whatever the network.
void CheckParts(const Parts& parts);

/// Throws a ConfigError if a node's own settings do not fit them.
void CheckProfiles(const Parts& parts, const Network& network);

/// Throws a ConfigError if they have none on a planned network.
void CheckPlan(const Parts& parts, const Plan& plan);

/// @return what may surprise a user
std::vector<std::string> WarnOfPlan(const Parts& parts, const Plan& plan);

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_PLAN_REVIEW_H
