// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/tsch-carrier-sense.h"
#include "ns3/tsch-streams.h"
#include "ns3/tsch-wifi-link.h"

#include <algorithm>
#include <deque>

namespace ns3::tsch
{

/// 802.11b/g's airtime without its stack: data, ACK, and a backoff that waits for a clear channel.
class WifiBurstsLink : public WifiLink
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::WifiBurstsLink")
                                .SetParent<WifiLink>()
                                .SetGroupName("Tsch")
                                .AddConstructor<WifiBurstsLink>();
        return tid;
    }

    void Open(const Setup& setup) override
    {
        m_setup = setup;
        m_clock = &setup.source->GetClock();
        m_readyTimer = m_clock->Add([this] { TransmitWhenReady(); });
        m_ackTimer = m_clock->Add([this] { Emit(m_dueAck); });
        m_random = FastRandom(DrawSeed(setup.stream));
        m_sense = CreateObject<CarrierSense>(*setup.source, [this](Time until) { Defer(until); });
        SetChannel(setup.channel);
        if (const auto channel = setup.source->GetChannel(); channel && GetSense())
        {
            m_sense->SetChannel(channel);
        }
    }

    void SetChannel(uint8_t channel) override
    {
        m_clock->CatchUp();
        m_setup.channel = channel;
        m_sense->Tune(GetWifiCenterMhz(channel));
        m_data = MakeBurst(m_setup.packetBytes + OVERHEAD_BYTES, m_setup.rateMbps);
        m_ack = MakeBurst(ACK_BYTES, GetAckRateMbps(m_setup.rateMbps));
    }

    Ptr<CarrierSense> GetSense() const override
    {
        return m_setup.source->IsEverywhere() ? nullptr : m_sense; // it has no place to hear from
    }

    void Send() override
    {
        m_queued = std::min(m_queued + 1, QUEUE_PACKETS);
        Contend();
    }

    void SendBeacon(uint32_t bytes) override
    {
        m_clock->CatchUp();
        if (m_broadcasts.size() < QUEUE_PACKETS)
        {
            m_broadcasts.push_back(bytes);
        }
        Contend();
    }

  private:
    static constexpr int64_t SIFS_US = 10;         ///< data to ACK
    static constexpr int64_t BACKOFF_SLOT_US = 20; ///< 802.11g's long slot
    static constexpr uint32_t BACKOFF_SLOTS =
        16; ///< first contention window; 802.11b has twice that
    static constexpr int64_t DIFS_US =
        SIFS_US + 2 * BACKOFF_SLOT_US;        ///< idle time before a backoff
    static constexpr uint32_t ACK_BYTES = 14; ///< whole ACK frame

    /// @return a frame with its preamble
    Burst MakeBurst(uint32_t bytes, uint32_t rateMbps) const
    {
        if (IsDsss(rateMbps))
        {
            constexpr int64_t LONG_PREAMBLE_US = 192;
            const auto bitsUs =
                static_cast<int64_t>(std::ceil(8 * bytes / (rateMbps == 5 ? 5.5 : rateMbps)));
            return {GetWifiCenterMhz(m_setup.channel),
                    BEACON_WIDTH_MHZ,
                    MicroSeconds(LONG_PREAMBLE_US + bitsUs)};
        }
        // OFDM has symbols of 4 µs, and a signal extension of 6.
        const uint32_t bitsPerSymbol = 4 * rateMbps;
        const uint32_t symbols = (22 + 8 * bytes + bitsPerSymbol - 1) / bitsPerSymbol;
        return {GetWifiCenterMhz(m_setup.channel), WIDTH_MHZ, MicroSeconds(20 + 4 * symbols + 6)};
    }

    void DrawBackoff()
    {
        m_readyAt = m_clearAt +
                    m_backoffSlot * m_random.GetBelow(BACKOFF_SLOTS << IsDsss(m_setup.rateMbps));
    }

    /// Freezes the backoff while the channel is busy.
    void Defer(Time until)
    {
        const Time now = m_clock->Now();
        if (m_contending && m_readyAt == now)
        {
            return; // two backoffs that end together collide
        }
        const int64_t leftNs =
            std::max((m_readyAt - std::max(now, m_clearAt)).GetNanoSeconds(), int64_t{0});
        const int64_t slotsLeft = (leftNs + 1000 * BACKOFF_SLOT_US - 1) / (1000 * BACKOFF_SLOT_US);
        m_clearAt = std::max(m_clearAt, until + m_difs);
        m_readyAt = m_clearAt + MicroSeconds(BACKOFF_SLOT_US * slotsLeft);
    }

    void Contend()
    {
        if (std::exchange(m_contending, true))
        {
            return;
        }
        if (m_readyAt == m_clearAt && m_clock->Now() < m_clearAt - m_difs)
        {
            DrawBackoff(); // a frame that finds the channel busy may not follow at once
        }
        TransmitWhenReady();
    }

    [[gnu::flatten]] void TransmitWhenReady()
    {
        const Time now = m_clock->Now();
        if (now >= m_readyAt)
        {
            m_clearAt = now + Transmit() + m_difs;
            DrawBackoff();
            m_contending = m_queued > 0 || !m_broadcasts.empty();
        }
        if (m_contending)
        {
            m_clock->Schedule(m_readyTimer, m_readyAt - now);
        }
    }

    void Emit(Burst burst)
    {
        if (const NumberList& gainsDb = m_setup.gainsDb; !gainsDb.empty())
        {
            burst.gainDb = gainsDb[m_random.GetBelow(gainsDb.size())];
        }
        m_setup.source->Emit(burst);
    }

    /// Sends a beacon, or else a packet with its ACK. @return how long that takes
    Time Transmit()
    {
        if (!m_broadcasts.empty())
        {
            const Burst burst = MakeBurst(m_broadcasts.front(), 1);
            m_broadcasts.pop_front();
            Emit(burst);
            return burst.duration;
        }
        --m_queued;
        const Time ackStart = m_data.duration + m_sifs;
        Emit(m_data);
        if (!m_setup.source->WasUnnoticed() || !m_setup.gainsDb.empty())
        {
            m_dueAck = m_ack;
            m_clock->Schedule(m_ackTimer, ackStart);
        }
        return ackStart + m_ack.duration;
    }

    // Converted once, since each frame needs them.
    const Time m_sifs{MicroSeconds(SIFS_US)};                ///< before an ACK
    const Time m_difs{MicroSeconds(DIFS_US)};                ///< before a backoff
    const Time m_backoffSlot{MicroSeconds(BACKOFF_SLOT_US)}; ///< one step of a backoff

    detail::AirClock* m_clock{nullptr}; ///< its radio's
    size_t m_readyTimer{0};             ///< at m_readyAt
    size_t m_ackTimer{0};               ///< after a packet
    Burst m_data{};                     ///< on the current channel
    Burst m_ack{};                      ///< on the current channel
    Burst m_dueAck{};                   ///< on the channel of the last packet
    Setup m_setup{};                    ///< with the current channel
    Ptr<CarrierSense> m_sense;          ///< hears other radios
    FastRandom m_random;                ///< draws backoffs
    uint32_t m_queued{0};               ///< packets waiting
    std::deque<uint32_t> m_broadcasts;  ///< the lengths of those that wait
    bool m_contending{false};           ///< a frame waits for m_readyAt
    Time m_clearAt;                     ///< when the backoff starts or goes on
    Time m_readyAt;                     ///< when it ends, unless the channel turns busy
};

NS_OBJECT_ENSURE_REGISTERED(WifiBurstsLink);

} // namespace ns3::tsch
