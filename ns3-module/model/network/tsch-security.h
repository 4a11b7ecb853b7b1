// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SECURITY_H
#define TSCH_SECURITY_H

#include "ns3/object.h"

namespace ns3::tsch
{

/// What security adds to a network's frames and to joining. Nothing is encrypted or verified.
class Security : public Object
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @return the size of each frame's integrity code, which is 0 without security. Throws a
    /// ConfigError.
    virtual uint32_t GetMicBytes() const;

    /// @return whether a node must ask for its keys, before it may look for a route
    virtual bool NeedsJoin() const;
};

} // namespace ns3::tsch

#endif // TSCH_SECURITY_H
