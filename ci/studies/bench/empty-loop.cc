// SPDX-License-Identifier: GPL-2.0-only

// The benchmark's baseline: ns-3's event loop with one empty event in each of argv[1] slots.

#include "ns3/simulator.h"

#include <cstdlib>

namespace
{

void
Tick()
{
    ns3::Simulator::Schedule(ns3::MilliSeconds(10), &Tick);
}

} // namespace

int
main(int, char* argv[])
{
    ns3::Simulator::Stop(ns3::MilliSeconds(10 * std::atoll(argv[1])));
    Tick();
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();
    return 0;
}
