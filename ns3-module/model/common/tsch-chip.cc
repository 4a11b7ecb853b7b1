// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-chip.h"

#include "ns3/tsch-decibels.h"

#include <algorithm>

namespace ns3::tsch
{

const Chip&
Chip::Get(Kind kind)
{
    static constexpr Chip CHIPS[] = {
        {"generic", -95, {39, 39, 52, 57}, 30, {}},
        {"at86rf231", -101, {32, 35, 48, 54}, 3, {12.3, 12.3, 11.6, 14, 3.9, 0.0013}},
        {"cc2538", -97, {44, 44, 52, 52}, 7, {17.12, 13.1, 17.49, 23.4, 3.9, 0.0013}},
        {"cc2650", -100, {39, 39, 52, 57}, 5, {5.9, 5.9, 6.1, 9.1, 2.93, 0.001}, 48},
        {"efr32mg21", -104, {50, 50, 60, 68}, 10, {9.4, 9.4, 9.3, 33.8, 4.1, 0.005}, 80},
        {"nrf52840", -100, {39, 39, 52, 57}, 8, {6.53, 6.53, 6.4, 16.4, 3.3, 0.00316}, 64},
    };
    return CHIPS[kind];
}

double
Chip::GetSendCurrent(double txPowerDbm) const
{
    return std::lerp(currents.sendAt0Dbm,
                     currents.sendAtHighest,
                     (FromDb(std::min(txPowerDbm, highestDbm)) - 1) / (FromDb(highestDbm) - 1));
}

} // namespace ns3::tsch
