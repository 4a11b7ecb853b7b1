// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-sync.h"

#include "ns3/tsch-mac.h"

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Sync);

TypeId
Sync::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::Sync").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

void
Sync::Bind(Mac* mac, SyncUser* user, uint64_t seed, bool isRouted)
{
    m_mac = mac;
    m_user = user;
    m_random = FastRandom(seed);
    m_isRouted = isRouted;
    mac->SetSync(SendsFrames() ? this : nullptr);
}

uint16_t
Sync::GetTimeSource() const
{
    return NO_ADDRESS;
}

uint32_t
Sync::GetJoinMetric() const
{
    return 0;
}

void
Sync::CheckHopping(const HoppingSequence&) const
{
}

void
Sync::SetWiredPeer(const Sync* peer)
{
    m_wiredPeer = peer;
}

void
Sync::Check() const
{
}

std::vector<std::string>
Sync::GetWarnings(uint32_t, const SlotTemplate&) const
{
    return {};
}

void
Sync::AssumeLongJoined(double)
{
}

double
Sync::GetClockRatePpm() const
{
    return 0;
}

bool
Sync::HasRefusedJoinMetric() const
{
    return false;
}

std::vector<std::string>
Sync::WarnOfRation(double, uint32_t, const SlotTemplate&) const
{
    return {};
}

std::vector<std::string>
Sync::WarnOfJoinMetric(uint32_t) const
{
    return {};
}

void
Sync::Stop()
{
}

void
Sync::Advertise(uint32_t, double)
{
}

double
Sync::GetClockUs() const
{
    return 0;
}

uint8_t
Sync::GetScanChannel(uint64_t) const
{
    return FIRST_CHANNEL;
}

Ptr<const FrameBody>
Sync::MakeBeacon(uint64_t)
{
    return nullptr;
}

void
Sync::NoteFrame(const Datagram&, uint16_t, double)
{
}

void
Sync::NoteAck(uint16_t, int16_t)
{
}

void
Sync::NoteDeparture(const Datagram&, bool)
{
}

/// Every node has the time for nothing, from the moment that it has power.
class IdealSync : public Sync
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::IdealSync")
                                .SetParent<Sync>()
                                .SetGroupName("Tsch")
                                .AddConstructor<IdealSync>();
        return tid;
    }

    bool SendsFrames() const override
    {
        return false;
    }

    void Start(bool, uint16_t parent, uint32_t) override
    {
        m_mac->SetState(Mac::JOINED);
        m_user->NoteJoined();
        FollowParent(m_isRouted ? NO_ADDRESS : parent);
    }

    void FollowParent(uint16_t parent) override
    {
        m_user->NoteTimeSource(parent);
    }
};

NS_OBJECT_ENSURE_REGISTERED(IdealSync);

} // namespace ns3::tsch
