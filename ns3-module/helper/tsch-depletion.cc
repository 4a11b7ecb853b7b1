// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-depletion.h"

#include "ns3/tsch-timing.h"

namespace ns3::tsch
{

namespace
{

/// Looks at one node's battery as seldom as it can without missing the slot in which that runs out.
struct BatteryWatch
{
    /// @return more than the node can spend in one slot
    double GetSlotBoundMj() const
    {
        const int64_t slotUs = medium->GetTemplate().slotUs;
        const SlotCounts everything{.sent = 1,
                                    .received = 1,
                                    .listened = 1,
                                    .energySamples = CHANNEL_COUNT,
                                    .bytesSent = MAX_FRAME_BYTES,
                                    .bytesReceived = MAX_FRAME_BYTES,
                                    .broadcast = 1,
                                    .heard = 1,
                                    .scanUs = slotUs,
                                    .instructions = 1000000};
        return energy->GetEnergyMj(everything,
                                   6,
                                   MicroSeconds(2 * slotUs),
                                   *medium,
                                   mote->GetProfile());
    }

    void Look(uint64_t asn) const
    {
        constexpr double LONGEST_WAIT = 1e10; // slots, more than any run has
        const Mac& mac = mote->GetMac();
        const double leftMj =
            batteryMj - energy->GetEnergyMj(mac.GetSlotCounts(),
                                            asn,
                                            medium->GetRadioOnTime(mac.GetAddress()),
                                            *medium,
                                            mote->GetProfile());
        if (leftMj <= 0)
        {
            mote->Die();
        }
        else if (const double slots = leftMj / GetSlotBoundMj(); slots < LONGEST_WAIT)
        {
            const uint64_t next = asn + std::max<uint64_t>(slots, 1);
            engine->CallBefore(next, [watch = *this, next] { watch.Look(next); });
        }
    }

    Mote* mote;                ///< the node
    SlotEngine* engine;        ///< its clock
    const Medium* medium;      ///< knows how long its radio was on
    const EnergyModel* energy; ///< prices that
    double batteryMj;          ///< when full
};

} // namespace

void
EnableDepletion(const Installation& installation, const EnergyModel& energy)
{
    for (const Ptr<Mote>& mote : installation.motes)
    {
        if (const auto batteryMj = energy.GetBatteryMj(mote->GetProfile()))
        {
            BatteryWatch{PeekPointer(mote),
                         PeekPointer(installation.engine),
                         PeekPointer(installation.medium),
                         &energy,
                         *batteryMj}
                .Look(0);
        }
    }
}

} // namespace ns3::tsch
