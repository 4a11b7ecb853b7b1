// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-traffic.h"

#include "ns3/double.h"

namespace ns3::tsch
{

/// A node whose queue is empty at its cell makes a packet, so every cell carries a frame.
class SaturatedTraffic : public Traffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::SaturatedTraffic")
                                .SetParent<Traffic>()
                                .SetGroupName("Tsch")
                                .AddConstructor<SaturatedTraffic>();
        return tid;
    }

    void Start(const std::vector<Ptr<Mac>>& sources) override
    {
        m_payload = MakePayload();
        for (const auto& mac : sources)
        {
            const auto [start, target] = GetEnds(*mac);
            // Whichever gateway has the way makes the packets.
            std::vector<Forwarder*> starts = start.GetWired();
            starts.push_back(&start);
            for (Forwarder* each : starts)
            {
                each->Saturate(m_payload, target);
                m_starts.push_back(each);
            }
        }
    }

  private:
    void Stop() override
    {
        for (Forwarder* start : m_starts)
        {
            start->EndSaturation(m_payload);
        }
    }

    Ptr<const Packet> m_payload;      ///< shared by all packets
    std::vector<Forwarder*> m_starts; ///< where they are made
};

/// Packets at equal gaps.
class PeriodicTraffic : public TimedTraffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::PeriodicTraffic")
                .SetParent<TimedTraffic>()
                .SetGroupName("Tsch")
                .AddConstructor<PeriodicTraffic>()
                .AddAttribute("Phase",
                              "Time of every source's first packet; by default "
                              "drawn within the first period [s]",
                              NumbersValue(),
                              MakeNumbersAccessor(&PeriodicTraffic::m_phaseS),
                              MakeRealsChecker(Shape::OPTIONAL, 0, 1e7))
                .AddAttribute("Jitter",
                              "The share of each period over which its packet's time is uniform",
                              DoubleValue(0),
                              MakeDoubleAccessor(&PeriodicTraffic::m_jitter),
                              MakeDoubleChecker<double>(0, 1));
        return tid;
    }

  private:
    double DrawGap(FastRandom& random, double meanS, bool isFirst) const override
    {
        return isFirst ? m_phaseS.value_or((1 - m_jitter) * meanS * random.GetUniform()) : meanS;
    }

    double GetJitter() const override
    {
        return m_jitter;
    }

    double m_jitter;                ///< share of a period
    std::optional<double> m_phaseS; ///< of the first packet
};

/// Packets at exponential gaps.
class PoissonTraffic : public TimedTraffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::PoissonTraffic")
                                .SetParent<TimedTraffic>()
                                .SetGroupName("Tsch")
                                .AddConstructor<PoissonTraffic>();
        return tid;
    }

  private:
    double DrawGap(FastRandom& random, double meanS, bool) const override
    {
        return random.GetExponential(meanS);
    }
};

/// No packets, for a study of the network alone.
class NoneTraffic : public Traffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::NoneTraffic")
                                .SetParent<Traffic>()
                                .SetGroupName("Tsch")
                                .AddConstructor<NoneTraffic>();
        return tid;
    }

    void Start(const std::vector<Ptr<Mac>>&) override
    {
    }

    std::vector<uint32_t> GetSources(const Network&, const Mac&) const override
    {
        return {};
    }
};

NS_OBJECT_ENSURE_REGISTERED(NoneTraffic);
NS_OBJECT_ENSURE_REGISTERED(SaturatedTraffic);
NS_OBJECT_ENSURE_REGISTERED(PeriodicTraffic);
NS_OBJECT_ENSURE_REGISTERED(PoissonTraffic);

} // namespace ns3::tsch
