// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NUMBERS_H
#define TSCH_NUMBERS_H

#include "ns3/attribute-accessor-helper.h"
#include "ns3/attribute.h"
#include "ns3/double.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::tsch
{

using NumberList = std::vector<double>;      ///< a list attribute's member type
using NumberTable = std::vector<NumberList>; ///< a table attribute's member type

/// @return the non-empty pieces of a text between separators
std::vector<std::string> Split(const std::string& text, char separator);

/// @return a node's name from a list, in which %2C stands for a comma, and so for any other byte
std::string DecodeName(const std::string& text);

/// @return the pieces of a text between commas, each as DecodeName() gives it
std::vector<std::string> SplitNames(const std::string& text);

/// An attribute that holds an optional number, a list ("1,2") or a table ("1,2;3,4").
class NumbersValue : public AttributeValue
{
  public:
    NumbersValue() = default;
    explicit NumbersValue(const NumberList& list);

    const NumberTable& Get() const;
    void Set(const std::optional<double>& number);
    void Set(const NumberList& list);
    void Set(const NumberTable& table);
    bool GetAccessor(std::optional<double>& number) const;
    bool GetAccessor(NumberList& list) const;
    bool GetAccessor(NumberTable& table) const;

    Ptr<AttributeValue> Copy() const override;
    std::string SerializeToString(Ptr<const AttributeChecker> checker) const override;
    bool DeserializeFromString(std::string text, Ptr<const AttributeChecker> checker) override;

  private:
    NumberTable m_rows; ///< no row when nothing is set
};

/// How many numbers a NumbersValue may hold.
enum class Shape
{
    OPTIONAL, ///< none or one
    LIST,     ///< one row
    TABLE,    ///< any rows
};

/// @return an accessor for a std::optional<double>, NumberList or NumberTable member
template <typename Member>
Ptr<const AttributeAccessor>
MakeNumbersAccessor(Member member)
{
    return MakeAccessorHelper<NumbersValue>(member);
}

/// Accesses an optional number that programs may also set and get as a DoubleValue.
template <typename Owner>
class OptionalDoubleAccessor : public AttributeAccessor
{
  public:
    /// @param member holds the number
    /// @param inEffect gives the number that stands, whether it is set or not
    OptionalDoubleAccessor(std::optional<double> Owner::* member, double (Owner::*inEffect)() const)
        : m_member(member),
          m_inEffect(inEffect)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto& member = dynamic_cast<Owner&>(*object).*m_member;
        if (const auto* plain = dynamic_cast<const DoubleValue*>(&value))
        {
            member = plain->Get();
            return true;
        }
        return dynamic_cast<const NumbersValue&>(value).GetAccessor(member);
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const double number = (dynamic_cast<const Owner&>(*object).*m_inEffect)();
        return value.DeserializeFromString(std::to_string(number), nullptr);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::optional<double> Owner::* m_member; ///< holds the number
    double (Owner::*m_inEffect)() const;     ///< gives the number that stands
};

/// @return a checker for an OptionalDoubleAccessor's numbers from min to max
Ptr<const AttributeChecker> MakeOptionalDoubleChecker(double min, double max);

/// @return a checker for real numbers from min to max
Ptr<const AttributeChecker> MakeRealsChecker(Shape shape, double min, double max);

/// @return a checker for whole numbers from min to max
Ptr<const AttributeChecker> MakeIntegersChecker(Shape shape, double min, double max);

} // namespace ns3::tsch

#endif // TSCH_NUMBERS_H
