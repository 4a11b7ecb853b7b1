// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CHIP_H
#define TSCH_CHIP_H

#include <string_view>

namespace ns3::tsch
{

/// A transceiver's figures. docs/hardware.md gives the source of each.
struct Chip
{
    /// The known ones.
    enum Kind
    {
        GENERIC,
        AT86RF231,
        CC2538,
        CC2650,
        EFR32MG21,
        NRF52840
    };

    /// How far the receiver weakens a signal at an offset, in dB.
    struct Selectivity
    {
        double below5Mhz; ///< one channel down
        double above5Mhz; ///< one channel up
        double at10Mhz;   ///< two channels away
        double blocking;  ///< 15 MHz away and more
    };

    /// The supply current in each state, in mA.
    struct Currents
    {
        double listen;        ///< waiting for a frame
        double receive;       ///< locked on one
        double sendAt0Dbm;    ///< sending 1 mW
        double sendAtHighest; ///< sending at highestDbm
        double processor;     ///< on top of the radio's
        double sleep;         ///< with the slot timer running
    };

    static const Chip& Get(Kind kind);

    /// @return the current while sending, in mA: linear in the power, up to the highest
    double GetSendCurrent(double txPowerDbm) const;

    std::string_view name;   ///< as users write it
    double sensitivityDbm;   ///< 1% of 20-byte frames are lost
    Selectivity selectivity; ///< of the receiver
    double highestDbm;       ///< where the figures for sending end
    Currents currents;       ///< at 3 V
    double clockMhz{32};     ///< at which the processor draws its current
};

} // namespace ns3::tsch

#endif // TSCH_CHIP_H
