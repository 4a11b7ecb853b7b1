// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_ENERGY_MODEL_H
#define TSCH_ENERGY_MODEL_H

#include "ns3/tsch-chip.h"
#include "ns3/tsch-mac.h"
#include "ns3/tsch-numbers.h"

namespace ns3::tsch
{

/// Energy from a chip's currents and the radio's states, or from a charge for each kind of slot.
class EnergyModel : public Object
{
  public:
    /// Two sets of charges that are attributed to Vilajosana et al. (2014), and then chips.
    enum Mote
    {
        GINA,
        SIX_TISCH,
        AT86RF231,
        CC2538,
        CC2650,
        EFR32MG21,
        NRF52840,
        AUTO
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @return a node's energy in millijoules, when it slept in all of the slots but those counted
    double GetEnergyMj(const SlotCounts& counts, uint64_t slots) const;

    /// @return the same, for a radio on a medium that was on for so long
    double GetEnergyMj(const SlotCounts& counts,
                       uint64_t slots,
                       Time onTime,
                       const Medium& medium) const;

    /// @return the same, for a node that may have a chip and a power of its own
    double GetEnergyMj(const SlotCounts& counts,
                       uint64_t slots,
                       Time onTime,
                       const Medium& medium,
                       const NodeProfile& profile) const;

    /// @return how long the battery lasts if so much is spent in so long; nothing without one
    std::optional<double> GetLifetimeDays(double energyMj, Time time) const;

    /// @return the same, for a node that may have its own battery; nothing if it was put on mains
    std::optional<double> GetLifetimeDays(double energyMj,
                                          Time time,
                                          const NodeProfile& profile) const;

    /// @return what a node can spend; nothing on mains or without a battery
    std::optional<double> GetBatteryMj(const NodeProfile& profile) const;

    /// @return the time that a node's selectors have computed for; none without a chip
    std::optional<Time> GetArithmeticTime(const SlotCounts& counts,
                                          const Medium& medium,
                                          const NodeProfile& profile) const;

    /// @return whether a node fails when its battery is empty
    bool Depletes() const;

    /// Throws a ConfigError if an option does not fit the kind. @return what may surprise a user
    std::vector<std::string> Check(const Medium& medium) const;

    /// The same, for these nodes.
    std::vector<std::string> Check(const Medium& medium,
                                   const std::vector<NodeProfile>& profiles) const;

  private:
    /// @return the chip whose currents count for a node, or null where charges do
    const Chip* FindChip(const LinkBudget* budget, const NodeProfile& profile) const;
    double GetArithmeticUs(const SlotCounts& counts, const Chip& chip) const;
    double GetSlotChargesUc(const SlotCounts& counts,
                            uint64_t slots,
                            const SlotTemplate& times) const;
    double GetStateChargesUc(const SlotCounts& counts,
                             uint64_t slots,
                             double onUs,
                             const LinkBudget* budget,
                             const NodeProfile& profile,
                             const SlotTemplate& times) const;

    Mote m_mote;                                ///< gives the charges that are not set
    double m_voltage;                           ///< in volts
    bool m_depletes;                            ///< whether empty batteries end nodes
    std::optional<double> m_batteryMah;         ///< of a node without its own
    std::optional<double> m_rxCurrentMa;        ///< instead of the chip's
    std::optional<double> m_txCurrentMa;        ///< instead of the chip's
    std::optional<double> m_cpuCurrentMa;       ///< instead of the chip's
    std::optional<double> m_cycles;             ///< for each instruction of a selector
    std::optional<double> m_sleepCurrentMa;     ///< instead of the chip's
    std::optional<double> m_sleepUc;            ///< charge of a slot
    std::optional<double> m_idleListenUc;       ///< charge of a slot
    std::optional<double> m_sendAckUc;          ///< charge of a slot
    std::optional<double> m_sendBroadcastUc;    ///< charge of a slot
    std::optional<double> m_receiveAckUc;       ///< charge of a slot
    std::optional<double> m_receiveBroadcastUc; ///< charge of a slot
};

} // namespace ns3::tsch

#endif // TSCH_ENERGY_MODEL_H
