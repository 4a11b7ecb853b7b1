// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_TRAFFIC_H
#define TSCH_TRAFFIC_H

#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-forwarder.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-recurring.h"

namespace ns3::tsch
{

/// One flow of packets. Its *far ends* are some nodes, and its *near end* is the gateways or
/// one node.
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

    /// Finds the nodes that its attributes name. Call it first; it may throw a ConfigError.
    void Resolve(const Network& network);

    /// @return the far ends. Throws a ConfigError if the traffic does not fit.
    virtual std::vector<uint32_t> GetSources(const Network& network, const Mac& mac) const;

    /// @return the packets a second of so many sources; 0 if they make only what can be sent
    virtual double GetTotalRate(uint32_t sources) const;

    /// @return the packets that a source makes at once
    virtual uint32_t GetBurst() const;

    /// @return the way as the near end sees it, where up is towards that
    Direction GetDirection() const;

    /// @return the node that stands in the gateways' place, or NO_NODE
    uint32_t GetNearEnd() const;

    /// @return whether any packet may travel away from the gateways; it needs no Resolve()
    bool MayGoDown() const;

    /// @return when it starts and stops, in seconds of the run
    std::pair<double, double> GetSpanS() const;

    /// @return the seconds within which a packet is on time, if the flow has a deadline
    std::optional<double> GetDeadlineS() const;

    /// Tells it of its near end, before Start().
    void SetGateway(Ptr<Mac> gateway);

    /// Calls Start() and Stop() when their times come.
    /// @param place its own among the network's flows
    void Launch(uint16_t place, std::vector<Ptr<Mac>> sources);

    /// Starts the flow with each far end.
    virtual void Start(const std::vector<Ptr<Mac>>& sources) = 0;

    /// Fixes the random stream. @return how many were used
    int64_t AssignStreams(int64_t stream);

  protected:
    /// Ends what Start() began. Emit() does nothing from then on anyway.
    virtual void Stop();

    bool HasStopped() const;

    /// @return the MAC at the near end
    const Mac& GetNearMac() const;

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
    /// @return the nodes that Sources names, rising; none if it is empty
    std::vector<uint32_t> FindNamed(const Network& network) const;

    std::string m_sources;             ///< names with commas between them, or * and a type
    std::string m_to;                  ///< the near end's name; empty for the gateways
    double m_startS;                   ///< when the flow begins
    std::optional<double> m_stopS;     ///< when the flow ends
    uint32_t m_nearEnd{NO_NODE};       ///< the near end; NO_NODE for the gateways
    bool m_isReversed{false};          ///< the sources are gateways, so the node To is the far end
    uint16_t m_place{NO_FLOW};         ///< among the network's flows
    bool m_hasStopped{false};          ///< since its stop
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
    uint32_t GetBurst() const override;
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
        bool haveEndsJoined{false};  ///< whether both ends of its packets have ever had a route
        double unreachedSinceS{HUGE_VAL}; ///< since when both have had parents, with no way between
    };

    /// @return whether both ends of a source's packets have joined by now, for the first time
    bool HaveEndsJoined(Source& source) const;

    /// @return whether when_joined lets a source make a packet now
    bool MayMake(Source& source) const;

    void ScheduleNext(Source* source, bool isFirst);
    void Generate(Source* source);

    std::optional<double> m_rate;    ///< packets a second at each source
    std::optional<double> m_periodS; ///< between a source's packets
    std::optional<double> m_loadBps; ///< payload of all sources together
    uint32_t m_burst;                ///< packets at once
    bool m_waitsForRoute;            ///< whether a node without a route makes no packet
    double m_meanGapS{0};            ///< at each source
    Ptr<const Packet> m_payload;     ///< shared by all packets
    std::vector<Source> m_active;    ///< the sources
};

} // namespace ns3::tsch

#endif // TSCH_TRAFFIC_H
