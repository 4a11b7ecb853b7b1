// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_COLLISION_MEDIUM_H
#define TSCH_COLLISION_MEDIUM_H

#include "ns3/tsch-burst-interference.h"
#include "ns3/tsch-medium.h"

#include <deque>
#include <span>

namespace ns3::tsch
{

/// The paper's radio: a frame arrives unless something else is on its channel at the same time.
class CollisionMedium : public Medium
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    void AddInterference(Ptr<Interference> interference) override;
    const Adjacency& Configure(const Network& network) override;
    void ChangeTree(const std::vector<uint32_t>& parents) override;
    void Attach(uint32_t node, Ptr<NetDevice> device, RadioUser* user) override;
    void Start() override;
    int64_t AssignStreams(int64_t stream) override;
    void StartSlot(uint64_t asn) override;
    void Transmit(uint32_t node, uint8_t channel, const Frame& data) override;
    void TransmitIfClear(uint32_t node, uint8_t channel, const Frame& data) override;
    void Listen(uint32_t node, uint8_t channel) override;
    void SampleListen(uint32_t node) override;
    void Sense(uint32_t node, ChannelSet channels) override;
    void FinishSlot() override;
    bool KnowsOdds() const override;
    const PerChannel<double>& GetOdds(uint32_t sender) override;
    const PerChannel<double>& GetLinkOdds(uint32_t sender, uint32_t receiver) override;
    const Adjacency* GetAudience() const override;
    bool NeedsEveryListen() const override;
    void SetLinkPdr(uint32_t a, uint32_t b, double pdr) override;
    Time GetRadioOnTime(uint32_t node) const override;

  protected:
    /// A frame on the air in the current slot.
    struct Transmission
    {
        const Frame* frame;   ///< owned by its MAC
        int64_t startUs;      ///< simulation time
        int64_t endUs;        ///< simulation time
        uint16_t source;      ///< node index
        uint16_t destination; ///< node index, or BROADCAST_ADDRESS
        uint8_t channel;      ///< channel number
    };

    void DoDispose() override;

    /// @return which of the frames of this moment a listener gets despite the others, or null
    virtual const Transmission* Pick(uint32_t listener, uint8_t channel);

    /// @return whether a frame that nothing disturbs reaches a listener in the current slot
    virtual bool Reaches(const Frame& frame, uint32_t listener, uint8_t channel);

    /// @return the same, for a medium on which it does not matter who listens
    virtual bool Crosses(const Frame& frame, uint8_t channel);

    /// @return whether a frame of another network destroys those that a node receives
    virtual bool IsDisturbedFrom(uint32_t node, const Vector& place) const;

    /// @return whether an energy measurement or a CCA from this moment on finds a signal with a
    /// strength
    virtual bool MeasuresPower(uint32_t node, uint8_t channel, int64_t startUs, bool isCca);

    /// @return the uniform number for a frame of the current slot
    double Draw(const Frame& frame, uint64_t purpose) const;

    /// @return the same, but another for each listener
    double Draw(const Frame& frame, uint64_t purpose, uint32_t listener) const;

    /// @return what a node sends at the moment in question, or null
    const Transmission* GetTransmission(uint32_t node) const
    {
        return m_sending[node].channel == 0 ? nullptr : &m_air[m_sending[node].place];
    }

    /// @return the odds of the slot interferers, each times a factor
    const PerChannel<double>& ScaleOdds(const PerChannel<double>& factors, double factor);

    bool HasInterference() const;

    /// @return the receiver of the link that GetOdds() tells of: the parent, or the first gateway
    uint32_t GetUsualReceiver(uint32_t sender) const
    {
        return m_parents[sender] == NO_NODE ? 0 : m_parents[sender];
    }

    Adjacency m_reach;               ///< who hears whom
    uint64_t m_asn{0};               ///< the current slot
    std::vector<Transmission> m_air; ///< the slot's data frames, and later its ACKs
    std::vector<Vector> m_positions; ///< by node
    std::vector<uint32_t> m_parents; ///< by node
    double m_linkPdr;                ///< chance of each frame and ACK that nothing disturbs

  private:
    /// A foreign burst that may still overlap the current slot.
    struct Occupation
    {
        int64_t startNs;             ///< simulation time
        int64_t endNs;               ///< simulation time
        ChannelSet channels;         ///< that it covers
        std::optional<Vector> place; ///< of another network's sender; a burst is everywhere
    };

    /// One node's radio.
    struct Radio
    {
        RadioUser* user;                   ///< its MAC
        int64_t onUs;                      ///< time with the radio on
        std::span<const std::byte> memory; ///< of its MAC, to load into the cache
    };

    /// What a node has on the air. It is small, so that a search among neighbours stays in the
    /// cache.
    struct Sending
    {
        uint16_t channel{0}; ///< 0 if it sends nothing
        uint16_t place{0};   ///< of its frame in m_air
    };

    /// A node that waits for a frame.
    struct Wait
    {
        uint32_t node;         ///< node index
        uint8_t channel;       ///< channel number
        bool isSampled{false}; ///< whether it tells the energy if no frame comes
        uint16_t peer{0};      ///< whose ACK it waits for
    };

    /// Puts a frame on the air.
    void Emit(const Frame& frame, uint8_t channel, int64_t startUs);
    void ClearAir();
    void AssessChannels();

    /// Starts to load what the waits after this one will need.
    void Anticipate(const std::vector<Wait>& waits, const Wait& current) const;
    void ExchangeData();
    void ExchangeAcks();
    void MeasureEnergy();

    /// @return the frame that a node receives, or null
    const Transmission* Receive(const Wait& wait);
    bool FindsEnergy(uint32_t node, uint8_t channel, int64_t startUs);
    bool IsJammed(uint32_t node, uint8_t channel, int64_t startUs, int64_t endUs) const;
    bool IsOccupied(uint32_t node, uint8_t channel, int64_t startUs, int64_t endUs) const;
    void NoteBurst(const Burst& burst);
    void Occupy(const Occupation& occupation);

    /// Lets the simulation's other networks feel a data frame.
    void TellOtherNetworks(uint32_t node, uint8_t channel, const Frame& data);

    double m_ackLoss;       ///< chance of losing an ACK that nothing disturbs
    bool m_hasLosslessAcks; ///< whether nothing destroys an ACK
    double m_range{0};      ///< within which other networks disturb
    uint64_t m_seed{0};     ///< of the medium's own draws
    std::vector<Ptr<SlotInterference>> m_slotSources;   ///< drawn for each slot
    std::vector<Ptr<BurstInterference>> m_burstSources; ///< with frames of their own
    std::deque<Occupation> m_occupations;               ///< their recent bursts
    std::vector<CollisionMedium*> m_others;             ///< the simulation's other networks

    std::vector<Radio> m_radios;           ///< by node
    std::vector<Sending> m_sending;        ///< by node
    PerChannel<uint16_t> m_senders;        ///< frames of m_air on each channel
    PerChannel<uint16_t> m_lastSender;     ///< the node of the last of them
    std::vector<Wait> m_listeners;         ///< of the current slot
    std::vector<Wait> m_ackWaits;          ///< of the current slot
    std::vector<Transmission> m_assessing; ///< frames that wait for a clear channel
    std::vector<Transmission> m_acks;      ///< of the current slot
    std::vector<std::pair<uint32_t, ChannelSet>> m_sensing; ///< of the current slot
    PerChannel<double> m_odds;                              ///< of slot m_oddsAsn
    PerChannel<double> m_scaledOdds;                        ///< the last answer of ScaleOdds()
    uint64_t m_oddsAsn{UINT64_MAX};                         ///< when m_odds was last worked out
};

} // namespace ns3::tsch

#endif // TSCH_COLLISION_MEDIUM_H
