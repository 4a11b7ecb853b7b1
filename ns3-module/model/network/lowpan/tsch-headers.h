// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_HEADERS_H
#define TSCH_HEADERS_H

#include "ns3/object.h"
#include "ns3/tsch-lowpan-codec.h"

namespace ns3::tsch
{

/// The headers that a network's packets have. By default they are only a few bytes for forwarding.
class Headers : public Object
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @return what writes them; null for the default
    virtual std::shared_ptr<const detail::LowpanCodec> MakeCodec() const;
};

} // namespace ns3::tsch

#endif // TSCH_HEADERS_H
