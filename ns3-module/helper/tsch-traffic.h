// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_TRAFFIC_H
#define TSCH_TRAFFIC_H

#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-forwarder.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-recurring.h"

namespace ns3::tsch
{

/// One flow of packets between the gateway and some nodes, its far ends.
class Traffic : public Object
{
  public:
    /// Which way the packets go.
    enum Direction
    {
        UP,
        DOWN,
        ROUND_TRIP
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @return the far ends. Throws a ConfigError if the traffic does not fit.
    virtual std::vector<uint32_t> GetSources(const Network& network, const Mac& mac) const;

    /// @return the packets a second of so many sources; 0 if they make only what can be sent
    virtual double GetTotalRate(uint32_t sources) const;

    Direction GetDirection() const;

    /// @return the seconds within which a packet is on time, if the flow has a deadline
    std::optional<double> GetDeadlineS() const;

    /// Tells it where packets that go down start, before Start().
    void SetGateway(Ptr<Mac> gateway);

    /// Starts the flow with each far end.
    virtual void Start(const std::vector<Ptr<Mac>>& sources) = 0;

    /// Fixes the random stream. @return how many were used
    int64_t AssignStreams(int64_t stream);

  protected:
    /// @return a payload that all packets can share
    Ptr<const Packet> MakePayload() const;

    /// Starts a packet to or from a far end, in the flow's direction.
    void Emit(const Mac& farEnd, Ptr<const Packet> payload) const;

    /// @return the node at which a far end's packets start, and where they go
    std::pair<Forwarder&, Forwarder::Target> GetEnds(const Mac& farEnd) const;

    void DoDispose() override;

    uint32_t m_payloadBytes; ///< of each packet
    int64_t m_stream{-1};    ///< for DrawSeed()

  private:
    std::string m_sources;             ///< names with commas between them
    Direction m_direction;             ///< of the packets
    std::optional<double> m_deadlineS; ///< of each packet
    Ptr<Mac> m_gateway;                ///< the near end
};

/// Traffic that arrives at a rate, whatever the network can carry.
class TimedTraffic : public Traffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    std::vector<uint32_t> GetSources(const Network& network, const Mac& mac) const override;
    double GetTotalRate(uint32_t sources) const override;
    void Start(const std::vector<Ptr<Mac>>& sources) override;

  protected:
    void DoDispose() override;

    /// @return the seconds until a source's next packet
    virtual double DrawGap(FastRandom& random, double meanS, bool isFirst) const = 0;

    /// @return the share of a gap by which a packet may come late
    virtual double GetJitter() const;

  private:
    /// One node's arrivals.
    struct Source
    {
        Ptr<Mac> mac;                ///< takes the packets
        FastRandom random;           ///< draws the gaps
        int64_t lateNs{0};           ///< of its last packet
        detail::Recurring arrival{}; ///< makes the next
    };

    void ScheduleNext(Source* source, bool isFirst);
    void Generate(Source* source);

    std::optional<double> m_rate;    ///< packets a second at each source
    std::optional<double> m_periodS; ///< between a source's packets
    std::optional<double> m_loadBps; ///< payload of all sources together
    double m_meanGapS{0};            ///< at each source
    Ptr<const Packet> m_payload;     ///< shared by all packets
    std::vector<Source> m_active;    ///< the sources
};

} // namespace ns3::tsch

#endif // TSCH_TRAFFIC_H
