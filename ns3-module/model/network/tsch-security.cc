// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-security.h"

#include "ns3/boolean.h"
#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

#include <bit>

namespace ns3::tsch
{

TypeId
Security::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::Security").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

uint32_t
Security::GetMicBytes() const
{
    return 0;
}

bool
Security::NeedsJoin() const
{
    return false;
}

/// No security.
class NoneSecurity : public Security
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::NoneSecurity")
                                .SetParent<Security>()
                                .SetGroupName("Tsch")
                                .AddConstructor<NoneSecurity>();
        return tid;
    }
};

/// The bytes of RFC 8180's security on every frame, and perhaps the joining of RFC 9031.
class LinkSecurity : public Security
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::LinkSecurity")
                .SetParent<Security>()
                .SetGroupName("Tsch")
                .AddConstructor<LinkSecurity>()
                .AddAttribute("Join",
                              "Whether a node that has scanned asks a gateway for its keys, "
                              "through the beacon's sender (RFC 9031)",
                              BooleanValue(false),
                              MakeBooleanAccessor(&LinkSecurity::m_needsJoin),
                              MakeBooleanChecker())
                .AddAttribute(
                    "Mic",
                    "Length of the integrity code: 4, 8 or 16. A header of 2 comes with it [bytes]",
                    UintegerValue(4),
                    MakeUintegerAccessor(&LinkSecurity::m_micBytes),
                    MakeUintegerChecker<uint32_t>(4, 16));
        return tid;
    }

    uint32_t GetMicBytes() const override
    {
        if (!std::has_single_bit(m_micBytes))
        {
            throw ConfigError("security.mic", "must be 4, 8 or 16");
        }
        return m_micBytes;
    }

    bool NeedsJoin() const override
    {
        return m_needsJoin;
    }

  private:
    bool m_needsJoin;    ///< whether nodes must ask for their keys
    uint32_t m_micBytes; ///< of the integrity code
};

NS_OBJECT_ENSURE_REGISTERED(NoneSecurity);
NS_OBJECT_ENSURE_REGISTERED(LinkSecurity);

} // namespace ns3::tsch
