// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CARRIER_SENSE_H
#define TSCH_CARRIER_SENSE_H

#include "ns3/spectrum-phy.h"
#include "ns3/tsch-burst-interference.h"

#include <functional>

namespace ns3::tsch
{

/// 802.11's clear-channel assessment, for a foreign radio that has no receiver of ns-3's.
class CarrierSense : public SpectrumPhy
{
  public:
    /// @param owner the radio, whose own bursts do not count
    /// @param defer is told until when the channel is busy, each time that a signal makes it so
    CarrierSense(const BurstInterference& owner, std::function<void(Time)> defer);

    /// Moves to a channel of 20 MHz.
    void Tune(double centerMhz);

    /// @return a signal's power in the channel, as a multiple of the least that could matter
    double Weigh(const SpectrumSignalParameters& signal, const SpectrumValue& psd) const;

    /// Takes in a signal that weighs so much on its arrival.
    void Hear(double weight, const Time& duration);

    double GetCenterMhz() const
    {
        return m_centerMhz;
    }

    void StartRx(Ptr<SpectrumSignalParameters> signal) override;
    void SetDevice(Ptr<NetDevice> device) override;
    Ptr<NetDevice> GetDevice() const override;
    void SetMobility(Ptr<MobilityModel> mobility) override;
    Ptr<MobilityModel> GetMobility() const override;
    void SetChannel(Ptr<SpectrumChannel> channel) override;
    Ptr<const SpectrumModel> GetRxSpectrumModel() const override;
    Ptr<Object> GetAntenna() const override;

  private:
    const BurstInterference* m_owner;             ///< the radio
    std::function<void(Time)> m_defer;            ///< tells it
    Ptr<MobilityModel> m_mobility;                ///< where it stands
    double m_centerMhz{0};                        ///< of the channel
    std::vector<std::pair<Time, double>> m_heard; ///< ends and weights of signals, the last first
};

} // namespace ns3::tsch

#endif // TSCH_CARRIER_SENSE_H
