// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SPECTRUM_RADIO_H
#define TSCH_SPECTRUM_RADIO_H

#include "ns3/tsch-medium.h"
#include "ns3/tsch-phy.h"

namespace ns3::tsch
{

/// Runs one node's Phy through the slot template. Each request is made at the slot's start.
class SpectrumRadio
{
  public:
    /// Told of each frame that goes on the air, with its channel and start in microseconds.
    using Monitor = TracedCallback<const Frame&, uint8_t, int64_t>;

    /// Tells whether a frame that the PHY has received counts.
    using Gate = std::function<bool(const Frame&)>;

    SpectrumRadio(Ptr<Phy> phy,
                  RadioUser* user,
                  const Monitor& monitor,
                  const SlotTemplate& times = {},
                  Gate gate = nullptr);
    ~SpectrumRadio();
    SpectrumRadio(const SpectrumRadio&) = delete;
    SpectrumRadio& operator=(const SpectrumRadio&) = delete;

    void Transmit(uint8_t channel, const Frame& data);
    void TransmitIfClear(uint8_t channel, const Frame& data);
    void Listen(uint8_t channel);
    void SampleListen();
    void Sense(ChannelSet channels);
    Ptr<Phy> GetPhy() const;
    Time GetOnTime() const;

  private:
    void Send(const Frame* frame);

    /// Has the receiver ready after a delay, for a frame that starts within waitUs.
    void ScheduleWait(int64_t delayUs, int64_t waitUs);
    void EndWait();
    void ScheduleMeasurement(int64_t startUs, uint8_t channel);
    void Receive(Ptr<Packet> bytes);
    void Measure();
    void EndMeasurement(uint8_t level);

    Ptr<Phy> m_phy;                    ///< the transceiver
    RadioUser* m_user;                 ///< the MAC
    const Monitor& m_monitor;          ///< the medium's trace source
    SlotTemplate m_times;              ///< within a slot
    Gate m_gate;                       ///< may be empty
    const Frame* m_assessing{nullptr}; ///< waits for the measurement under way
    uint8_t m_channel{0};              ///< of the current cell
    bool m_expectsAck{false};          ///< otherwise a data frame
    bool m_samplesWait{false};         ///< whether a wait in vain ends with a measurement
    EventId m_waitEnd;                 ///< when the receiver gives up
};

} // namespace ns3::tsch

#endif // TSCH_SPECTRUM_RADIO_H
