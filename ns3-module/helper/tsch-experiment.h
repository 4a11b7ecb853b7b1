// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_EXPERIMENT_H
#define TSCH_EXPERIMENT_H

#include "ns3/tsch-statistics.h"

namespace ns3::tsch
{

/// One measured run of a network, from time 0 until the simulator is destroyed.
class Experiment : public Object
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Also report the tables of a RunPortrait.
    void EnablePortrait();

    /// Also report what a page needs to replay the slots from one up to another.
    void EnableRecording(uint64_t from, uint64_t to);

    /// Also write a capture.
    void EnableCapture(const std::string& path);

    /// @return the warnings about a network, without simulating. Throws a ConfigError.
    std::vector<std::string> Check(TschHelper& helper) const;

    /// The same, with those about its energy.
    std::vector<std::string> Check(TschHelper& helper, const EnergyModel& energy) const;

    /// Installs the network, runs it, and destroys the simulator. Throws a ConfigError.
    ResultTables Run(TschHelper& helper, const EnergyModel& energy) const;

  private:
    Periods GetPeriods() const;
    std::vector<std::string> Review(const TschHelper& helper, const Plan& plan) const;

    uint32_t m_slots;          ///< the measured part's length
    uint32_t m_warmup;         ///< slots before it
    uint32_t m_drain;          ///< slots after it
    uint32_t m_windows;        ///< of the timeline
    std::string m_events;      ///< as the attribute describes
    uint64_t m_recordFrom{0};  ///< the first slot to record
    uint64_t m_recordTo{0};    ///< the first not to
    bool m_portrait{false};    ///< whether to report one
    std::string m_capturePath; ///< empty for no capture
};

} // namespace ns3::tsch

#endif // TSCH_EXPERIMENT_H
