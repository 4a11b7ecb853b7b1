// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_BEACON_SETTINGS_H
#define TSCH_BEACON_SETTINGS_H

#include "tsch-sync.h"

#include "ns3/tsch-numbers.h"

namespace ns3::tsch
{

namespace detail
{

/// The attributes of time keeping by beacons, and what can be said of them before a run.
class BeaconSettings : public Sync
{
  public:
    /// How nodes begin a run.
    enum Beginning
    {
        JOINED,
        SCANNING
    };

    void CheckHopping(const HoppingSequence& hopping) const override;
    std::vector<std::string> GetWarnings(uint32_t depth, const SlotTemplate& times) const override;
    std::vector<std::string> WarnOfJoinMetric(uint32_t metric) const override;
    std::vector<std::string> WarnOfRation(double spacingS,
                                          uint32_t neighbors,
                                          const SlotTemplate& times) const override;

  protected:
    static constexpr double FIRST_KEEP_ALIVE_S = 12; ///< until the drift is learnt
    static constexpr double MEAN_GAP_SHARE = 0.875;  ///< of the period, between two beacons

    /// @return the TypeId with an attribute for each setting
    static TypeId AddAttributes(TypeId tid);

    Beginning m_beginning;              ///< of the run
    double m_periodS;                   ///< between beacons, at most
    double m_driftPpm;                  ///< bound of each clock
    bool m_learnsDrift;                 ///< whether a node compensates it
    std::optional<double> m_keepAliveS; ///< 0 for none
    double m_leaveAfterS;               ///< 0 for never
    uint32_t m_joinMetricLimit;         ///< which a node's must stay below
    NumberList m_joinHopping;           ///< the channels that a node scans; empty for all
    bool m_skipsWhenBusy;               ///< whether a waiting frame cancels a beacon

  private:
    static constexpr double USUAL_PERIOD_S = 16; ///< of beacons

    /// @return what goes wrong if beacons have this period
    std::vector<std::string> WarnOfSilence(double periodS, const SlotTemplate& times) const;
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_BEACON_SETTINGS_H
