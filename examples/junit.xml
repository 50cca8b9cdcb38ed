<?xml version="1.0" encoding="utf-8"?>
<testsuites>
  <testsuite name="pytest">
    <testcase classname="tests.test_cart" name="test_add" time="4.2"/>
    <testcase classname="tests.test_cart" name="test_remove" time="3.1"/>
    <testcase classname="tests.test_cart.TestCoupons" name="test_expired" time="8.5"/>
    <testcase classname="tests.test_login" name="test_password" time="12.4"/>
    <testcase classname="tests.test_login" name="test_lockout" time="21.0"/>
    <testcase classname="tests.test_search" name="test_by_name" time="6.3"/>
    <testcase classname="tests.test_search" name="test_paging" time="9.9"/>
    <testcase classname="tests.test_export" name="test_large" time="17.6"/>
  </testsuite>
</testsuites>
