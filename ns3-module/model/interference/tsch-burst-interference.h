// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_BURST_INTERFERENCE_H
#define TSCH_BURST_INTERFERENCE_H

#include "ns3/nstime.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-signal-parameters.h"
#include "ns3/spectrum-value.h"
#include "ns3/traced-callback.h"
#include "ns3/tsch-air-clock.h"
#include "ns3/tsch-interference.h"
#include "ns3/tsch-numbers.h"
#include "ns3/vector.h"

namespace ns3::tsch
{

/// Keeps foreign receivers off other radios' places, where ns-3's channel would apply no loss.
constexpr double APART_M = 1e-7;

/// One transmission of a foreign radio that starts now.
struct Burst
{
    /// @return whether it overlaps the 2 MHz of an IEEE 802.15.4 channel
    bool Covers(uint8_t channel) const;

    double centerMhz; ///< centre frequency
    double widthMhz;  ///< occupied bandwidth
    Time duration;    ///< time on the air
    double gainDb{0}; ///< over its radio's power
};

/// A burst on a spectrum channel.
struct BurstSignal : SpectrumSignalParameters
{
    Ptr<SpectrumSignalParameters> Copy() const override;

    Burst burst;        ///< as sent
    const void* sender; ///< tells a radio its own bursts
    bool isWifi;        ///< whether Wi-Fi on its channel can decode the preamble
};

namespace detail
{

/// A BurstSignal that its radio sends again and again, so that a channel may remember its fate.
struct RepeatedSignal final : BurstSignal
{
    /// What another foreign radio makes of it.
    struct Hearing
    {
        double centerMhz{0}; ///< to which that radio was tuned
        double weight{0};    ///< as in CarrierSense::Weigh()
    };

    std::vector<Hearing> hearings; ///< in the channel's order of those radios
    Ptr<MobilityModel> mobility;   ///< of its sender
    Vector position;               ///< of its sender
};

} // namespace detail

class CarrierSense;

/// A foreign radio with a place, a power and frames of its own.
class BurstInterference : public Interference
{
  public:
    /// Signature of the Burst trace source.
    typedef void (*BurstTracedCallback)(const Burst& burst);

    /// @return the object TypeId
    static TypeId GetTypeId();

    void Configure() override;

    /// @return whether it means nothing unless signals have a strength
    virtual bool NeedsSpectrum() const = 0;

    /// @return the received power from which the real radio would defer, where this model does not
    virtual std::optional<double> GetIgnoredPowerDbm() const;

    /// @return whether every node hears it at GetTxPowerDbm(), wherever that node stands
    virtual bool IsEverywhere() const;

    /// @return whether it works only on a spectrum channel, as ns-3's own radios do
    virtual bool NeedsChannel() const;

    /// @return how it hears other radios, once started; null if it does not
    virtual Ptr<CarrierSense> GetSense() const;

    /// @return the signal of such a burst, as it leaves the antenna
    Ptr<detail::RepeatedSignal> MakeSignal(const Burst& burst);

    /// Before Start(), puts it on a medium's clock, and has that medium told of each burst.
    /// @param tell returns whether the burst, or one like it within a millisecond, can matter to
    /// anyone
    void Join(std::shared_ptr<detail::AirClock> clock, std::function<bool(const Burst&)> tell);

    /// @return the clock of its frames
    detail::AirClock& GetClock() const
    {
        return *m_clock;
    }

    /// @return whether anything is connected to the Burst trace
    bool IsTraced() const
    {
        return !m_burstTrace.IsEmpty();
    }

    /// Settles its position, which by default is next to the gateway.
    void Place(const Vector& gateway);

    /// @param channel where its signals go; null where only the Burst trace matters
    void Start(Ptr<SpectrumChannel> channel);

    /// @return where it stands, once placed
    Vector GetPosition() const;
    Ptr<SpectrumChannel> GetChannel() const;
    virtual double GetTxPowerDbm() const = 0;

    /// Puts a burst on the air.
    void Emit(const Burst& burst);

    /// @return whether the last burst was sent while no radio listened, and no one traces it
    bool WasUnnoticed() const
    {
        return m_wasUnnoticed;
    }

    /// Traces a burst that something else has put on the air.
    void Report(const Burst& burst) const;

  protected:
    void DoDispose() override;

    /// Schedules the first event.
    virtual void DoStart() = 0;

    /// @return the power density at a distance from the centre, relative to the peak
    virtual double GetMask(double offsetMhz) const = 0;

    /// @return the same for a radio whose bursts differ in shape; by default GetMask()
    virtual double GetMaskOf(const Burst& burst, double offsetMhz) const;

    /// @return whether its bursts start with 802.11's preamble
    virtual bool IsWifi() const;

  private:
    NumberList m_position;          ///< x, y and perhaps z in metres, if given
    Vector m_place;                 ///< where it stands
    Ptr<SpectrumChannel> m_channel; ///< may be null
    Ptr<SpectrumPhy> m_antenna;     ///< tells the channel where signals come from
    std::map<std::array<double, 3>, Ptr<SpectrumValue>> m_spectra; ///< by centre, width and gain
    std::vector<Ptr<detail::RepeatedSignal>> m_signals;            ///< the latest that differ
    TracedCallback<const Burst&> m_burstTrace;                     ///< a burst starts
    std::shared_ptr<detail::AirClock> m_clock{
        std::make_shared<detail::AirClock>()}; ///< its own or a medium's
    std::function<bool(const Burst&)> m_tell;  ///< that medium
    mutable bool m_wasUnnoticed{false};        ///< what it answered last
};

} // namespace ns3::tsch

#endif // TSCH_BURST_INTERFERENCE_H
