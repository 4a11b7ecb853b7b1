// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_DEPLETION_H
#define TSCH_DEPLETION_H

#include "ns3/tsch-energy-model.h"
#include "ns3/tsch-installation.h"

namespace ns3::tsch
{

/**
 * Has each node die after the slot in which its battery runs out. Batteries are full at time 0.
 *
 * @param installation the network, just installed
 * @param energy it must live until the simulator has stopped
 */
void EnableDepletion(const Installation& installation, const EnergyModel& energy);

} // namespace ns3::tsch

#endif // TSCH_DEPLETION_H
