// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FLOW_ENDS_H
#define TSCH_FLOW_ENDS_H

#include "ns3/tsch-assembly.h"

namespace ns3::tsch
{

namespace detail
{

/// What a central schedule must carry. A node is listed once for each node that it exchanges
/// packets with.
struct Demand
{
    std::vector<uint32_t> sources; ///< from which packets go up
    std::vector<uint32_t> sinks;   ///< to which packets go down
};

/**
 * Fills in a plan's sources, its sinks and what it says of each flow. Throws a ConfigError.
 *
 * @param isTwoWay whether, without any flow, applications also send down
 */
Demand FindFlowEnds(const Parts& parts, Plan& plan, bool isTwoWay);

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FLOW_ENDS_H
