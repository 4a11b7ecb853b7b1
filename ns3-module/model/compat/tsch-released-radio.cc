// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/tsch-link-budget.h"

namespace ns3::tsch
{

Adjacency
LinkBudget::Lay(const Network& network)
{
    return LayOutLinks(network);
}

} // namespace ns3::tsch
